#include "system/pages.h"

#include <stdlib.h>
#include <sys/mman.h>

enum {
    PAGE = 4096,
    HUGE_PAGE = 2 * 1024 * 1024
};

/* If there is no memory for it, the buffer stays as it is. */
static void replace_with_pages(struct buffer *buffer, size_t size)
{
    const size_t page = size >= HUGE_PAGE / 2 ? HUGE_PAGE : PAGE;
    const size_t capacity = (size + page - 1) / page * page;
    char *data = aligned_alloc(page, capacity);
    if (data == NULL)
        return;
#ifdef MADV_HUGEPAGE
    if (page == HUGE_PAGE)
        (void)madvise(data, capacity, MADV_HUGEPAGE);
#endif
    free(buffer->data);
    buffer->data = data;
    buffer->capacity = capacity;
}

bool reserve_pages(struct buffer *buffer, uint64_t more)
{
    if (buffer->size == 0 && more > buffer->capacity && more <= PTRDIFF_MAX - HUGE_PAGE)
        replace_with_pages(buffer, (size_t)more);
    return buffer_reserve(buffer, more);
}
