/** Rebuilds a tree from the leaves up. */
export async function rewriteUp<Node extends { readonly inputs: readonly Node[] }>(
  node: Node,
  change: (node: Node) => Node | Promise<Node>,
): Promise<Node> {
  const inputs: Node[] = [];
  for (const input of node.inputs) inputs.push(await rewriteUp(input, change));
  return change({ ...node, inputs });
}
