/* Cleans an RLE-DIB file of either layout. Its writer is a struct file_writer. */
#ifndef RLG_FORMATS_RLE_DIB_CLEAN_H
#define RLG_FORMATS_RLE_DIB_CLEAN_H

#include "formats/cleaner.h"

extern const struct cleaner rlg_rle_dib_cleaner;

#endif
