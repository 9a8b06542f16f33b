/* Memory for whole inputs and pictures. */
#ifndef RLG_TOOLS_BULK_H
#define RLG_TOOLS_BULK_H

#include "core/buffer.h"

/*
 * buffer_reserve, in huge pages where that can be done. Faulting a large picture in by pages of
 * 4 KiB takes longer than decoding it.
 */
bool reserve_bulk(struct buffer *buffer, uint64_t more);

#endif
