#include "support/microsoft_check.h"

#include <stdlib.h>
#include <string.h>

struct bytes *hold(struct bytes file)
{
    static struct bytes held;
    free_bytes(&held);
    held = file;
    return &held;
}

const struct outcome *check_held(struct bytes file)
{
    return check(hold(file));
}

void assert_picture(const char *picture)
{
    struct bytes rgba = {0};
    for (const char *c = picture; *c != '\0'; c++) {
        if (*c == '.' || *c == '#')
            PUT(&rgba, 0, 0, 0, *c == '#' ? 255 : 0);
        else if (*c != ' ')
            put_palette_colour(&rgba, (uint8_t)(*c <= '9' ? *c - '0' : *c - 'A' + 10));
    }
    assert_pixels(rgba.data, rgba.size);
    free_bytes(&rgba);
}

void assert_indices(const uint8_t *indices, size_t count)
{
    struct bytes rgba = {0};
    for (size_t i = 0; i < count; i++)
        put_palette_colour(&rgba, indices[i]);
    assert_pixels(rgba.data, rgba.size);
    free_bytes(&rgba);
}

void keep_valid(const char *name, const struct bytes *file)
{
    set_option(RLG_STRICT, 1);
    check(file);
    assert_verdict(RLG_VALID);
    set_option(RLG_STRICT, 0);
    keep_in_corpus(name, file);
}

const rlg_finding *assert_shows(rlg_code code, size_t offset, const char *name,
                                const struct bytes *file)
{
    check(file);
    const rlg_finding *finding = assert_only_finding(code, offset);
    if (name != NULL)
        keep_in_corpus(name, file);
    return finding;
}

const rlg_finding *assert_also_shows(rlg_code code, size_t offset, const char *name,
                                     const struct bytes *file)
{
    assert_int_equal(check(file)->report->findings, 2);
    assert_non_null(find_finding(RLG_BITMAP_UNCOMPRESSED));
    if (name != NULL)
        keep_in_corpus(name, file);
    return assert_finding(code, offset);
}

void assert_plain_and_sound(void)
{
    assert_verdict(RLG_VALID);
    assert_int_equal(rlg_get_report(test_context())->findings, 1);
    assert_non_null(find_finding(RLG_BITMAP_UNCOMPRESSED));
}

static void assert_message_gives(const rlg_finding *finding, uint64_t number)
{
    for (char *c = strchr(finding->message, '(');
         c != NULL && (c = strpbrk(c, "0123456789")) != NULL;) {
        if (strtoull(c, &c, 10) == number)
            return;
    }
    fail_msg("\"%s\" lacks %llu", finding->message, (unsigned long long)number);
}

void assert_numbers(const rlg_finding *finding, uint64_t expected, uint64_t actual)
{
    assert_int_equal(finding->expected, expected);
    assert_int_equal(finding->actual, actual);
    assert_message_gives(finding, expected);
    assert_message_gives(finding, actual);
}
