/* Memory for whole inputs and pictures. */
#ifndef RLG_TOOLS_BULK_H
#define RLG_TOOLS_BULK_H

#include "core/buffer.h"

/*
 * buffer_reserve, in whole pages, and in huge ones where that can be done. On some CPUs the kernel
 * reads a file several times more slowly into memory that starts just past a page's start, as
 * malloc's does. Faulting a large picture in by pages of 4 KiB takes longer than decoding it.
 */
bool reserve_bulk(struct buffer *buffer, uint64_t more);

#endif
