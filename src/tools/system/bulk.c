#include "system/bulk.h"

#include <stdlib.h>
#include <sys/mman.h>

enum {
    HUGE_PAGE = 2 * 1024 * 1024
};

bool reserve_bulk(struct buffer *buffer, uint64_t more)
{
#ifdef MADV_HUGEPAGE
    if (buffer->size == 0 && more > buffer->capacity && more >= HUGE_PAGE / 2 &&
        more <= PTRDIFF_MAX - HUGE_PAGE) {
        const size_t capacity = ((size_t)more + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
        char *data = aligned_alloc(HUGE_PAGE, capacity);
        if (data != NULL) {
            (void)madvise(data, capacity, MADV_HUGEPAGE);
            free(buffer->data);
            buffer->data = data;
            buffer->capacity = capacity;
        }
    }
#endif
    return buffer_reserve(buffer, more);
}
