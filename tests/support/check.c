#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check_map.h"

enum {
    CANARY = 0xA5
};

static void *context_memory;
static rlg_context *context;
static void *workspace;
static size_t workspace_size;
static uint8_t *exact_input;
static struct bytes images;
static struct outcome outcome;

int reset_context(void **state)
{
    (void)state;
    free(context_memory);
    context_memory = must_allocate(rlg_context_size());
    context = rlg_context_init(context_memory, rlg_context_size());
    workspace_size = 0;
    return 0;
}

rlg_context *test_context(void)
{
    if (context == NULL)
        reset_context(NULL);
    return context;
}

void set_option(rlg_option option, uint64_t value)
{
    assert_int_equal(rlg_set_option(test_context(), option, value), RLG_OK);
}

static uint64_t get_option(rlg_option option)
{
    uint64_t value = 0;
    assert_int_equal(rlg_get_option(test_context(), option, &value), RLG_OK);
    return value;
}

static void lend_exact_workspace(void)
{
    const size_t size = rlg_workspace_size(context);
    if (size == workspace_size)
        return;
    free(workspace);
    workspace = must_allocate(size);
    workspace_size = size;
    assert_int_equal(rlg_set_workspace(context, workspace, size), RLG_OK);
}

static void open_input(const struct bytes *input)
{
    free(exact_input);
    exact_input = must_allocate(input->size);
    if (input->size > 0)
        memcpy(exact_input, input->data, input->size);
    assert_int_not_equal(rlg_open(test_context(), exact_input, input->size), RLG_MISUSE);
    lend_exact_workspace();
}

/* The report and every finding, as bytes that can be compared. */
static struct bytes flatten_report(void)
{
    const rlg_report *report = rlg_get_report(context);
    const uint64_t sums[] = {report->format, report->verdict,        report->images,
                             report->width,  report->height,         report->total_pixels,
                             report->work,   report->unchecked_bytes};
    struct bytes flat = {0};
    put_data(&flat, sums, sizeof sums);
    for (size_t i = 0; i < report->findings; i++) {
        const rlg_finding *f = rlg_get_finding(context, i);
        const uint64_t fields[] = {f->code, f->offset,   f->bit,    f->length, f->image,
                                   f->row,  f->expected, f->actual, f->omitted};
        put_data(&flat, fields, sizeof fields);
        put_text(&flat, f->member != NULL ? f->member : "-");
        /* A message must not print a value that its check did not give. */
        assert_null(strstr(f->message, "18446744073709551615 "));
        assert_null(strstr(f->message, "18446744073709551615)"));
    }
    return flat;
}

static void assert_same_bytes(const struct bytes *a, const struct bytes *b)
{
    assert_int_equal(a->size, b->size);
    if (a->size > 0 && memcmp(a->data, b->data, a->size) != 0)
        assert_memory_equal(a->data, b->data, a->size);
}

struct way {
    rlg_layout layout; /* RLG_RGBA8 for the images that do not have it */
    size_t gap;        /* between rows */
    bool bottom_up;
    bool plain;
    bool traced;
};

/* Adds the colour of an index. Its alpha is taken from the first decoding where no index has it. */
static void put_indexed_pixel(struct bytes *rgba, const rlg_image *image, uint8_t index)
{
    const uint8_t *colour = image->palette + (size_t)4 * index;
    const uint8_t *first = outcome.rgba.data + rgba->size;
    if (first[3] == 0 && image->format == RLG_FORMAT_ICON && memcmp(first, colour, 3) == 0)
        put_data(rgba, first, 4); /* It is masked. */
    else if (index == 0 && memcmp(first, "\0\0\0", 4) == 0)
        put_repeated(rgba, 0, 4); /* It was never painted. */
    else
        put_data(rgba, colour, 4);
}

/* Decodes the current image, and adds its pixels to `rgba` as RGBA8. */
static void decode_image(const rlg_image *image, struct way way, struct bytes *rgba)
{
    if (way.layout == RLG_INDEX8 && !(image->flags & RLG_IMAGE_INDEXED))
        way.layout = RLG_RGBA8;
    const size_t row_size = (size_t)image->width * (way.layout == RLG_INDEX8 ? 1 : 4);
    const size_t step = row_size + way.gap;
    const size_t height = image->width > 0 ? image->height : 0;
    const size_t size = height > 0 ? step * height - way.gap : 0;
    uint8_t *pixels = must_allocate(size);
    /* Each way has its own filling, so a pixel that is never written makes them differ. */
    memset(pixels, (int)(CANARY + way.gap), size);
    lend_exact_workspace();
    const ptrdiff_t stride = way.bottom_up ? -(ptrdiff_t)step : (ptrdiff_t)step;
    assert_int_not_equal(rlg_decode(context, way.layout, pixels, size, stride), RLG_MISUSE);

    for (size_t y = 0; y < height; y++) {
        const size_t start = step * (way.bottom_up ? height - 1 - y : y);
        const uint8_t *row = pixels + start;
        for (size_t i = row_size; i < step && start + i < size; i++)
            assert_int_equal(row[i], CANARY + way.gap);
        if (way.layout == RLG_RGBA8)
            put_data(rgba, row, row_size);
        for (size_t x = 0; way.layout == RLG_BGRA8 && x < row_size; x += 4)
            PUT(rgba, row[x + 2], row[x + 1], row[x], row[x + 3]);
        for (size_t x = 0; way.layout == RLG_INDEX8 && x < row_size; x++)
            put_indexed_pixel(rgba, image, row[x]);
    }
    free(pixels);
}

static void check_trace(void *input_size, uint64_t offset, unsigned bit, const char *text)
{
    assert_true(offset <= *(const size_t *)input_size && bit < 8 && text[0] != '\0');
}

static struct bytes decode_all(const struct bytes *input, struct way way)
{
    size_t size = input->size;
    set_option(RLG_PLAIN_CODE, way.plain);
    assert_int_equal(rlg_set_trace(context, way.traced ? check_trace : NULL, &size), RLG_OK);
    open_input(input);
    struct bytes rgba = {0};
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;)
        decode_image(image, way, &rgba);
    assert_int_equal(rlg_set_trace(context, NULL, NULL), RLG_OK);
    return rgba;
}

const struct outcome *check_without_pixels(const struct bytes *input)
{
    free_bytes(&images);
    free_bytes(&outcome.rgba);
    open_input(input);
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;)
        put_data(&images, image, sizeof *image);
    outcome.report = rlg_get_report(context);
    outcome.images = (const void *)images.data;
    assert_int_equal(rlg_finish(context), outcome.report->verdict);
    for (size_t i = 0; i < outcome.report->findings; i++)
        assert_true(rlg_get_finding(context, i)->offset <= input->size);
    return &outcome;
}

static void check_with_map(const struct bytes *input)
{
    struct byte_map map;
    start_map(&map, test_context(), input->size);
    check_without_pixels(input);
    const char *fault = check_map(&map, context);
    assert_string_equal(fault != NULL ? fault : "", "");
    free_map(&map);
}

const struct outcome *check(const struct bytes *input)
{
    static const struct way ways[] = {
        {RLG_RGBA8, 0, false, true, true},  {RLG_RGBA8, 1, false, false, false},
        {RLG_BGRA8, 3, true, false, false}, {RLG_BGRA8, 0, false, true, false},
        {RLG_INDEX8, 5, true, true, false}, {RLG_INDEX8, 0, false, false, false},
    };
    const uint64_t plain = get_option(RLG_PLAIN_CODE);
    const uint64_t vector_checks = get_option(RLG_VECTOR_CHECKS);
    set_option(RLG_VECTOR_CHECKS, !vector_checks);
    check_without_pixels(input);
    struct bytes other_way = flatten_report();
    set_option(RLG_VECTOR_CHECKS, vector_checks);
    check_with_map(input);
    struct bytes validated = flatten_report();
    assert_same_bytes(&validated, &other_way);
    free_bytes(&other_way);
    for (size_t i = 0; i < sizeof ways / sizeof ways[0]; i++) {
        struct bytes rgba = decode_all(input, ways[i]);
        struct bytes decoded = flatten_report();
        assert_same_bytes(&validated, &decoded);
        free_bytes(&decoded);
        if (i == 0) {
            outcome.rgba = rgba;
            continue;
        }
        assert_same_bytes(&outcome.rgba, &rgba);
        free_bytes(&rgba);
    }
    free_bytes(&validated);
    set_option(RLG_PLAIN_CODE, plain);
    return &outcome;
}

static void print_findings(void)
{
    for (size_t i = 0; i < rlg_get_report(context)->findings; i++) {
        const rlg_finding *finding = rlg_get_finding(context, i);
        print_error("found %s at %llu\n", rlg_describe(finding->code)->name,
                    (unsigned long long)finding->offset);
    }
}

static void assert_finding_count(size_t count)
{
    if (rlg_get_report(context)->findings != count)
        print_findings();
    assert_int_equal(rlg_get_report(context)->findings, count);
}

const rlg_finding *find_finding(rlg_code code)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        if (finding->code == code)
            break;
    }
    return finding;
}

const rlg_finding *assert_finding(rlg_code code, uint64_t offset)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        if (finding->code == code && finding->offset == offset)
            return finding;
    }
    print_findings();
    fail_msg("no %s at %llu", rlg_describe(code)->name, (unsigned long long)offset);
    abort(); /* fail_msg does not return */
}

const rlg_finding *assert_only_finding(rlg_code code, uint64_t offset)
{
    assert_finding_count(1);
    return assert_finding(code, offset);
}

void assert_no_pictures(uint64_t offset)
{
    assert_finding_count(2);
    const rlg_finding *finding = assert_finding(RLG_UNSUPPORTED_VARIANT, offset);
    assert_non_null(strstr(finding->message, "no picture of a kind that rleguard checks)"));
    assert_finding(RLG_NO_PICTURES, offset);
    assert_verdict(RLG_UNSUPPORTED);
}

void assert_no_findings(void)
{
    assert_finding_count(0);
    assert_verdict(RLG_VALID);
}

void assert_verdict(rlg_verdict verdict)
{
    if (rlg_get_report(context)->verdict != verdict)
        print_findings();
    assert_int_equal(rlg_get_report(context)->verdict, verdict);
}

void assert_pixels(const void *rgba, size_t size)
{
    assert_int_equal(outcome.rgba.size, size);
    if (size > 0)
        assert_memory_equal(outcome.rgba.data, rgba, size);
}

void assert_prefixes_refused(const struct bytes *input)
{
    const uint64_t strict = get_option(RLG_STRICT);
    set_option(RLG_STRICT, 1);
    for (struct bytes prefix = {input->data, 0, 0}; prefix.size < input->size; prefix.size++) {
        if (check(&prefix)->report->verdict == RLG_VALID)
            fail_msg("the first %zu of %zu bytes are valid", prefix.size, input->size);
    }
    set_option(RLG_STRICT, strict);
}

void keep_in_corpus(const char *name, const struct bytes *input)
{
    struct bytes path = {0};
    put_text(&path, CORPUS_DIR "/");
    put_data(&path, name, strlen(name) + 1);
    if (getenv("RLG_WRITE_CORPUS") != NULL)
        save_bytes(input, (const char *)path.data);
    struct bytes kept = load_bytes((const char *)path.data);
    assert_same_bytes(&kept, input);
    free_bytes(&kept);
    free_bytes(&path);
}
