#include "text/path_list.h"

#include <string.h>

static const char bad_utf16[] = "the list is not well-formed UTF-16";

void path_list_start(struct path_list *list, bool null_separated)
{
    *list = (struct path_list){.null_separated = null_separated};
}

static void drop_complete_entry(struct path_list *list)
{
    if (!list->complete)
        return;
    list->complete = false;
    list->size = 0;
    list->problem = NULL;
}

static bool end_entry(struct path_list *list)
{
    if (!list->null_separated) {
        if (list->size > 0 && list->path[list->size - 1] == '\r')
            list->size--;
        if (list->size == 0 && list->problem == NULL)
            return false;
    }
    list->path[list->size] = '\0';
    list->complete = true;
    return true;
}

static bool add_byte(struct path_list *list, uint32_t byte)
{
    if (byte == (list->null_separated ? '\0' : '\n')) {
        list->separators++;
        return end_entry(list);
    }
    if (byte == '\0')
        list->problem = "a line of the list holds a zero byte: use -0, or save the list as UTF-8";
    if (list->size < MAX_LISTED_PATH)
        ((uint8_t *)list->path)[list->size++] = (uint8_t)byte;
    else if (list->problem == NULL)
        list->problem = "an entry of the list is too long for a path";
    return false;
}

static bool add_as_utf8(struct path_list *list, uint32_t code)
{
    static const uint8_t lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    const bool complete = add_byte(list, lead[following] | code >> 6 * following);
    for (; following > 0; following--)
        add_byte(list, 0x80 | (code >> 6 * (following - 1) & 0x3F));
    return complete;
}

static bool add_utf16_unit(struct path_list *list, uint32_t unit)
{
    const uint32_t high = list->high_surrogate;
    const bool is_low = (unit & 0xFC00) == 0xDC00;
    list->high_surrogate = (unit & 0xFC00) == 0xD800 ? unit : 0;
    if (is_low != (high != 0))
        list->problem = bad_utf16;
    if (is_low)
        return add_as_utf8(list, 0x10000 + ((high & 0x3FF) << 10 | (unit & 0x3FF)));
    return list->high_surrogate == 0 && add_as_utf8(list, unit);
}

/* Drops the list's first bytes if they are this byte-order mark. */
static void drop_byte_order_mark(struct path_list *list, const char *mark,
                                 enum list_encoding encoding)
{
    const size_t size = strlen(mark);
    if (list->position == size && list->size == size && memcmp(list->path, mark, size) == 0) {
        list->encoding = encoding;
        list->size = 0;
    }
}

bool path_list_feed(struct path_list *list, uint8_t byte)
{
    drop_complete_entry(list);
    list->position++;
    if (list->encoding != LIST_BYTES) {
        const uint32_t first = list->first_half;
        list->first_half = byte;
        if (list->position % 2 != 0)
            return false;
        return add_utf16_unit(list, list->encoding == LIST_UTF16_LE ? (uint32_t)byte << 8 | first
                                                                    : first << 8 | byte);
    }
    const bool complete = add_byte(list, byte);
    if (list->position <= 3 && !list->null_separated) {
        drop_byte_order_mark(list, "\xEF\xBB\xBF", LIST_BYTES);
        drop_byte_order_mark(list, "\xFF\xFE", LIST_UTF16_LE);
        drop_byte_order_mark(list, "\xFE\xFF", LIST_UTF16_BE);
    }
    return complete;
}

bool path_list_end(struct path_list *list)
{
    drop_complete_entry(list);
    if (list->encoding != LIST_BYTES && (list->position % 2 != 0 || list->high_surrogate != 0))
        list->problem = bad_utf16;
    return (list->size > 0 || list->problem != NULL) && end_entry(list);
}
