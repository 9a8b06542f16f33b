#include "convert/extracting.h"

#include "convert/file_names.h"
#include "convert/output.h"

/* It does not follow the content, so that a hidden program gets no name that would run it. */
#define PLAIN_EXTENSION ".dat"

static const char *extension_of(rlg_format format)
{
#define EXTENSION(number, ID, id, name, extension, ...) [number] = "." extension,
    static const char *const extensions[] = {[RLG_FORMAT_UNKNOWN] = PLAIN_EXTENSION,
                                             RLG_FORMAT_TABLE(EXTENSION, EXTENSION)};
#undef EXTENSION
    return extensions[format];
}

/* A region that is the whole input, as in a file of an unknown format, would only be a copy. */
static bool is_extracted(const struct region *region, const struct outcome *outcome)
{
    return region->length < outcome->size &&
           (region->kind == RLG_REGION_HIDDEN || region->kind == RLG_REGION_UNCHECKED);
}

/* Members may overlap, so their sum can be far more than the input. */
static bool all_fit(struct converter *converter, const struct outcome *outcome)
{
    size_t files = 0;
    uint64_t bytes = 0;
    const struct map_member *member;
    for (; (member = map_member(&outcome->map, files)) != NULL; files++)
        bytes += bytes < UINT64_MAX / 2 ? member->region.length : 0;
    const struct region *region;
    for (size_t i = 0; (region = map_region(&outcome->map, i)) != NULL; i++) {
        files += is_extracted(region, outcome);
        bytes += is_extracted(region, outcome) ? region->length : 0;
    }
    return outputs_within_limits(converter, files, bytes);
}

static bool write_region(struct converter *converter, const struct region *region,
                         const char *extension)
{
    converter->extension = extension;
    converter->next_output = (struct output){.is_extracted = true, .offset = region->offset};
    return output_bytes(converter, converter->checker->input.data + region->offset,
                        (size_t)region->length, (struct picture){0});
}

static bool write_all_parts(struct converter *converter, const struct outcome *outcome)
{
    struct buffer *suffix = &converter->suffix;
    const struct map_member *member;
    for (size_t i = 0; (member = map_member(&outcome->map, i)) != NULL; i++) {
        suffix->size = 0;
        put_member_suffix(suffix, map_member_name(&outcome->map, &member->region));
        if (!write_region(converter, &member->region, extension_of(member->format)))
            return false;
    }
    const struct region *region;
    for (size_t i = 0; (region = map_region(&outcome->map, i)) != NULL; i++) {
        if (!is_extracted(region, outcome))
            continue;
        suffix->size = 0;
        put_string(suffix, "_0x");
        put_hex(suffix, region->offset, 8);
        put_format(suffix, "_%s", rlg_region_kind_name(region->kind));
        if (!write_region(converter, region, PLAIN_EXTENSION))
            return false;
    }
    return true;
}

void extract_from_input(struct converter *converter)
{
    struct checker *checker = converter->checker;
    const struct outcome *outcome = &checker->outcome;
    if (!checker_validate(checker))
        return;
    checker_settle_outcome(checker);
    if (outcome_verdict(outcome) != STATUS_OVER_LIMIT && all_fit(converter, outcome))
        converter->incomplete = !write_all_parts(converter, outcome);
}
