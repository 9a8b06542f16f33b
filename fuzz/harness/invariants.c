#include "harness/invariants.h"

#include <string.h>

/* Text from the library goes to terminals and logs, so it must not pass an input's bytes on. */
static bool is_printable(const char *text)
{
    while (*text >= ' ' && *text <= '~')
        text++;
    return *text == '\0';
}

void check_trace(void *input, uint64_t offset, unsigned bit, const char *text)
{
    REQUIRE(offset <= ((const struct input *)input)->size && bit < 8);
    REQUIRE(text[0] != '\0' && is_printable(text));
}

void check_image(const rlg_image *image, const struct input *input)
{
    const uint64_t *limit = input->settings.option;
    REQUIRE(image->index < limit[RLG_MAX_IMAGES]);
    REQUIRE(image->width <= limit[RLG_MAX_SIDE] && image->height <= limit[RLG_MAX_SIDE]);
    REQUIRE((uint64_t)image->width * image->height <= limit[RLG_MAX_PIXELS]);
    REQUIRE(image->offset <= input->size);
    REQUIRE(rlg_format_name(image->format) != NULL);
    REQUIRE(image->member == NULL || is_printable(image->member));
    REQUIRE(image->tile < image->tile_columns * image->tile_rows);
    REQUIRE(image->palette != NULL || !(image->flags & RLG_IMAGE_INDEXED));
    REQUIRE(image->palette_entries <= 256);
    if (image->comments_size > 0) {
        REQUIRE(image->comments >= input->data && image->comments_size <= input->size);
        REQUIRE((size_t)(image->comments - input->data) <= input->size - image->comments_size);
    }
}

static bool should_reject(const rlg_finding *finding, const struct settings *settings)
{
    uint8_t policy = settings->policy[finding->code];
    if (finding->code == RLG_ZERO_PADDING && policy == RLG_BY_SEVERITY)
        policy = settings->policy[RLG_TRAILING_DATA];
    if (finding->severity == RLG_SEVERITY_ERROR || policy == RLG_DENY)
        return true;
    return finding->severity == RLG_SEVERITY_WARNING && settings->option[RLG_STRICT] &&
           policy != RLG_ALLOW;
}

static void check_finding(const rlg_finding *finding, const struct input *input)
{
    const rlg_code_info *info = rlg_describe(finding->code);
    REQUIRE(info != NULL && info->severity == finding->severity);
    REQUIRE(finding->rejects == should_reject(finding, &input->settings));
    REQUIRE(finding->offset <= input->size);
    REQUIRE(finding->bit < 8 || finding->bit == RLG_NONE);
    REQUIRE(finding->length <= input->size - finding->offset || finding->length == RLG_NONE);
    REQUIRE(finding->message[0] != '\0' && is_printable(finding->message));
    REQUIRE(finding->member == NULL || is_printable(finding->member));
}

static void check_sums(const rlg_report *report, const struct input *input)
{
    const uint64_t *limit = input->settings.option;
    const uint64_t work_by_size = 4 * (uint64_t)input->size + (1U << 20);
    const bool may_have_frames =
        report->format == RLG_FORMAT_AVI || report->format == RLG_FORMAT_PE;
    const uint64_t pixels_by_size =
        (256 * (uint64_t)input->size + (1U << 24)) * (may_have_frames ? 8 : 1);
    REQUIRE(report->work <=
            (limit[RLG_MAX_WORK] == RLG_WORK_BY_SIZE ? work_by_size : limit[RLG_MAX_WORK]));
    REQUIRE(report->images <= limit[RLG_MAX_IMAGES]);
    REQUIRE(report->total_pixels <= (limit[RLG_MAX_TOTAL_PIXELS] == RLG_PIXELS_BY_SIZE
                                         ? pixels_by_size
                                         : limit[RLG_MAX_TOTAL_PIXELS]));
    REQUIRE(report->unchecked_bytes <= input->size);
    if (report->verdict != RLG_VALID)
        return;
    REQUIRE(input->size <= limit[RLG_MAX_BYTES] && report->format != RLG_FORMAT_UNKNOWN);
    REQUIRE(report->unchecked_bytes <= limit[RLG_MAX_UNCHECKED]);
    REQUIRE(limit[RLG_FORMATS] == 0 || (limit[RLG_FORMATS] & RLG_FORMAT_BIT(report->format)));
}

void check_report(const rlg_context *context, const struct input *input)
{
    const rlg_report *report = rlg_get_report(context);
    unsigned repeats[CODE_COUNT] = {0};
    bool rejected = false;
    bool stopped = false;
    for (size_t i = 0; i < report->findings; i++) {
        const rlg_finding *finding = rlg_get_finding(context, i);
        check_finding(finding, input);
        REQUIRE(++repeats[finding->code] <= RLG_MAX_REPEATS);
        rejected = rejected || finding->rejects;
        stopped = stopped || finding->severity == RLG_SEVERITY_STOP;
    }
    REQUIRE(rlg_get_finding(context, report->findings) == NULL);

    /* The findings that were kept account for the verdict, whatever the cap has dropped. */
    if (input->settings.option[RLG_SALVAGE] && report->verdict == RLG_OVER_LIMIT)
        rejected = false;
    if (rejected)
        REQUIRE(report->verdict == RLG_INVALID);
    else if (stopped)
        REQUIRE(report->verdict == RLG_UNSUPPORTED || report->verdict == RLG_OVER_LIMIT);
    else
        REQUIRE(report->verdict == RLG_VALID);
    const rlg_finding *reason = rlg_get_reason(context);
    if (report->verdict == RLG_VALID)
        REQUIRE(reason == NULL);
    else
        REQUIRE(reason != NULL &&
                (rejected ? reason->rejects : reason->severity == RLG_SEVERITY_STOP));
    check_sums(report, input);
}

bool has_finding(const rlg_context *context, rlg_code code)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        if (finding->code == code)
            return true;
    }
    return false;
}

void require_same_image(const rlg_image *a, const rlg_image *b)
{
    REQUIRE(a->offset == b->offset && a->format == b->format && a->flags == b->flags);
    REQUIRE(a->width == b->width && a->height == b->height);
    REQUIRE(a->picture == b->picture && a->tile == b->tile && a->tile_type == b->tile_type);
    REQUIRE(a->dpi == b->dpi && a->palette_entries == b->palette_entries);
    REQUIRE(a->comments_size == b->comments_size);
}

static void require_same_finding(const rlg_finding *a, const rlg_finding *b)
{
    REQUIRE(a->code == b->code);
    REQUIRE(a->offset == b->offset && a->bit == b->bit && a->length == b->length);
    REQUIRE(a->image == b->image && a->row == b->row);
    REQUIRE(a->expected == b->expected && a->actual == b->actual);
    REQUIRE(a->omitted == b->omitted && a->rejects == b->rejects);
    REQUIRE((a->member == NULL) == (b->member == NULL));
    REQUIRE(a->member == NULL || strcmp(a->member, b->member) == 0);
}

void require_same_report(const rlg_context *a, const rlg_context *b)
{
    const rlg_report *x = rlg_get_report(a);
    const rlg_report *y = rlg_get_report(b);
    REQUIRE(x->verdict == y->verdict && x->format == y->format);
    REQUIRE(x->findings == y->findings);
    for (size_t i = 0; i < x->findings; i++)
        require_same_finding(rlg_get_finding(a, i), rlg_get_finding(b, i));
    REQUIRE(x->images == y->images && x->total_pixels == y->total_pixels);
    REQUIRE(x->width == y->width && x->height == y->height);
    REQUIRE(x->unchecked_bytes == y->unchecked_bytes);
    REQUIRE(x->work == y->work);
}
