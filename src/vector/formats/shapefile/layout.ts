/** Of the .shp and of the .shx. Both count lengths in big-endian 16-bit words. */
export const HEADER_BYTES = 100;
export const RECORD_HEADER_BYTES = 8;
export const INDEX_ENTRY_BYTES = 8;
export const FILE_CODE = 9994;
