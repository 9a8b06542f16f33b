/* Page-aligned memory for whole inputs and pictures. */
#ifndef RLG_TOOLS_PAGES_H
#define RLG_TOOLS_PAGES_H

#include "text/buffer.h"

/*
 * Works like buffer_reserve, but allocates whole pages, and huge pages where it can. On some CPUs
 * the kernel reads a file several times more slowly into memory that starts just past a page's
 * start, as malloc's does. Faulting a large picture in by pages of 4 KiB takes longer than decoding
 * it.
 */
bool reserve_pages(struct buffer *buffer, uint64_t more);

#endif
