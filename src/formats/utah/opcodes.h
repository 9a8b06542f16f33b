/* The opcodes of Utah RLE, for the walker and the writer alike. */
#ifndef RLG_FORMATS_UTAH_OPCODES_H
#define RLG_FORMATS_UTAH_OPCODES_H

enum opcode {
    SKIP_LINES = 1,
    SET_COLOR = 2,
    SKIP_PIXELS = 3,
    BYTE_DATA = 5,
    RUN_DATA = 6,
    END_OF_IMAGE = 7,
    LONG_FORM = 0x40,
};

#endif
