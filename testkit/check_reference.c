#include "check_reference.h"

#include "bytes.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DESCRIBE(result, ...)                                                                      \
    (void)snprintf((result)->difference, sizeof(result)->difference, __VA_ARGS__)

struct library {
    void *memory;
    rlg_context *context;
    void *workspace;
    size_t workspace_size;
};

void decode_with_reference(struct reference *run, rlg_format format, struct slice file)
{
#define DECODER(number, ID, id, ...) [RLG_FORMAT_##ID] = id##_reference,
    static reference_decoder *const decoders[] = {RLG_FORMAT_TABLE(DECODER, DECODER)};
    decoders[format](run, file);
}

static void require_ok(rlg_result result)
{
    if (result != RLG_OK) {
        (void)fputs("check_reference: the library refused a setting\n", stderr);
        abort();
    }
}

static struct library start_library(const struct comparison_options *options)
{
    void *memory = must_allocate(rlg_context_size());
    rlg_context *context = rlg_context_init(memory, rlg_context_size());
    require_ok(rlg_set_option(context, RLG_ARCHIVES, 1));
    require_ok(rlg_set_option(context, RLG_FORMATS, options->formats));
    require_ok(rlg_set_option(context, RLG_SALVAGE, options->salvage));
    require_ok(rlg_set_option(context, RLG_ALL_BITMAPS, options->all_bitmaps));
    require_ok(rlg_set_option(context, RLG_PLAIN_CODE, options->plain_code));
    require_ok(rlg_set_option(context, RLG_MAX_TOTAL_PIXELS, options->budget));
    require_ok(rlg_set_palette(context, options->palette, options->palette_size));
    return (struct library){.memory = memory, .context = context};
}

static void lend_workspace(struct library *library)
{
    const size_t size = rlg_workspace_size(library->context);
    if (size <= library->workspace_size)
        return;
    void *larger = must_allocate(size);
    require_ok(rlg_set_workspace(library->context, larger, size));
    free(library->workspace);
    library->workspace = larger;
    library->workspace_size = size;
}

/* A limit can end the walk of a file that is invalid already, so the verdict does not tell. */
static bool met_a_limit(const rlg_context *context)
{
    for (size_t i = 0; i < rlg_get_report(context)->findings; i++)
        if (strncmp(rlg_describe(rlg_get_finding(context, i)->code)->name, "limit-", 6) == 0)
            return true;
    return false;
}

static uint32_t as_number(struct reference_pixel pixel)
{
    return (uint32_t)pixel.red << 24 | (uint32_t)pixel.green << 16 | (uint32_t)pixel.blue << 8 |
           pixel.alpha;
}

static void compare_image(struct library *library, const rlg_image *image, size_t number,
                          const struct reference_image *expected, struct comparison *result)
{
    if (image->width != expected->width || image->height != expected->height) {
        DESCRIBE(result,
                 "image %zu is %" PRIu32 "x%" PRIu32 ", but %" PRIu32 "x%" PRIu32
                 " in the reference",
                 number, image->width, image->height, expected->width, expected->height);
        return;
    }

    /* The filling shows a pixel that is not written. */
    const size_t size = (size_t)expected->width * expected->height * sizeof *expected->pixels;
    struct reference_pixel *pixels = memset(must_allocate(size), 0xA5, size);
    lend_workspace(library);
    if (rlg_decode(library->context, RLG_RGBA8, pixels, size, 0) == RLG_MISUSE) {
        DESCRIBE(result, "rlg_decode gives RLG_MISUSE for image %zu", number);
    } else if (memcmp(pixels, expected->pixels, size) != 0) {
        size_t i = 0;
        while (as_number(pixels[i]) == as_number(expected->pixels[i]))
            i++;
        DESCRIBE(result,
                 "image %zu has RGBA %08" PRIX32 " in column %zu of row %zu, but %08" PRIX32
                 " in the reference",
                 number, as_number(pixels[i]), i % expected->width, i / expected->width,
                 as_number(expected->pixels[i]));
    }
    free(pixels);
}

static void compare_file(struct library *library, const struct reference *expected,
                         struct comparison *result)
{
    size_t count = 0;
    lend_workspace(library);
    for (const rlg_image *image; rlg_next_image(library->context, &image) == RLG_OK; count++)
        if (count < expected->image_count && result->difference[0] == '\0')
            compare_image(library, image, count, &expected->images[count], result);

    const bool refused = rlg_finish(library->context) != RLG_VALID;
    const rlg_finding *reason = rlg_get_reason(library->context);
    const char *verdict = reason != NULL ? rlg_describe(reason->code)->name : "valid";
    if (refused != expected->refused)
        DESCRIBE(result, "the library says %s, but the reference %s the file", verdict,
                 expected->refused ? "refuses" : "accepts");
    else if (count != expected->image_count)
        DESCRIBE(result, "the library gives %zu images and says %s, but the reference gives %zu",
                 count, verdict, expected->image_count);
}

struct comparison check_reference(const uint8_t *data, size_t size,
                                  const struct comparison_options *options)
{
    struct comparison result = {0};
    struct library library = start_library(options);
    rlg_open(library.context, data, size);
    const rlg_format format = rlg_get_report(library.context)->format;

    if (format != 0 && (options->formats == 0 || options->formats & RLG_FORMAT_BIT(format))) {
        struct reference expected = {.salvage = options->salvage,
                                     .all_bitmaps = options->all_bitmaps,
                                     .palette = {options->palette, options->palette_size},
                                     .budget = options->budget};
        decode_with_reference(&expected, format, (struct slice){data, size});
        if (!expected.too_large) {
            compare_file(&library, &expected, &result);
            result.compared = !met_a_limit(library.context);
        }
        free_reference(&expected);
    }
    free(library.workspace);
    free(library.memory);
    return result.compared ? result : (struct comparison){0};
}
