#include "containers/mohawk/survey.h"

#include "containers/archive.h"
#include "containers/mohawk/spans.h"
#include "core/checked.h"
#include "core/limits.h"

enum {
    FIXED_SPANS = 4 /* the header, the type table, the file table and the name list */
};

struct survey {
    struct walk *walk;
    const struct mohawk_directory *directory;
    uint64_t size;      /* the archive's */
    struct spans spans; /* until they are sorted, those of the file table come first, in order */
    bool has_image;
    uint64_t spare_entries; /* the bytes of the type and file entries that lead to no image */
    bool incomplete; /* something is out of bounds, so what seems absent or unused may not be */
};

size_t rlg_mohawk_survey_size(const struct mohawk_directory *directory)
{
    const uint64_t types = size_of(&directory->types) / MOHAWK_TYPE_SIZE;
    return saturating_size((file_count(directory) + 2 * types + FIXED_SPANS) * SPAN_SIZE);
}

static void add_files(struct survey *survey)
{
    struct reader files = survey->directory->files;
    uint32_t index = 0;
    for (struct mohawk_file file; read_file(&files, &file); index++) {
        trace(survey->walk, file.offset, STRING("file index=% start=% size=%"), (uint64_t)index + 1,
              file.start, file.size);
        add_span(&survey->spans, (struct mohawk_span){.start = file.start,
                                                      .end = (uint64_t)file.start + file.size,
                                                      .file = index});
    }
}

/* `head` is the size of what precedes the entries. */
static void add_table(struct survey *survey, const struct reader *entries, size_t head,
                      uint16_t flags)
{
    const size_t start = start_of(entries);
    add_span(&survey->spans, (struct mohawk_span){.start = start - head,
                                                  .end = start + size_of(entries),
                                                  .flags = flags});
}

/* Opens a resource table or a name table. Many types can share one, so each is charged for it. */
static bool open_pairs(struct survey *survey, struct mohawk_table table, struct reader *entries)
{
    if (!open_table(survey->walk, survey->directory->file, table, entries)) {
        survey->incomplete = true;
        return false;
    }
    return charge_work(survey->walk, table.position, size_of(entries));
}

static bool check_index(const struct survey *survey, const struct mohawk_pair *pair)
{
    const size_t count = file_count(survey->directory);
    if (pair->index > 0 && pair->index <= count)
        return true;
    return report_expected(survey->walk, RLG_MEMBER_INDEX_INVALID, pair->offset, count,
                           pair->index);
}

static void mark_resource(struct survey *survey, const struct mohawk_pair *resource, bool is_image)
{
    struct walk *walk = survey->walk;
    trace(walk, resource->offset, STRING("resource id=% index=%"), resource->key, resource->index,
          0);
    if (is_image) {
        survey->has_image = true;
        name_image(walk, resource->key);
    }
    if (check_index(survey, resource)) {
        struct mohawk_span span = get_span(&survey->spans, resource->index - 1);
        if (span.flags != 0)
            span.flags |= SPAN_SHARED;
        if (is_image)
            span.id = (uint16_t)resource->key;
        span.flags |= is_image ? SPAN_IMAGE : SPAN_OPAQUE;
        set_span(&survey->spans, resource->index - 1, span);
    }
    walk->member[0] = '\0';
}

/* Returns whether the type has an image, and so needs its entry and its tables' counts. */
static bool add_resources(struct survey *survey, const struct mohawk_type *type)
{
    struct reader table;
    if (!open_pairs(survey, type->resources, &table))
        return false;
    const bool is_needed = type->is_image && size_of(&table) > 0;
    add_table(survey, &table, 2, is_needed ? 0 : SPAN_UNCHECKED);
    for (struct mohawk_pair resource; read_pair(&table, &resource);)
        mark_resource(survey, &resource, type->is_image);
    return is_needed;
}

static bool add_types(struct survey *survey)
{
    struct walk *walk = survey->walk;
    struct reader types = survey->directory->types;
    for (struct mohawk_type type; read_type(survey->directory, &types, &type);) {
        trace(walk, type.offset, STRING("type tbmp=% resources=% names=%"), type.is_image,
              type.resources.position, type.names.position);
        if (!type.is_image)
            report(walk, RLG_MEMBER_NOT_CHECKED, type.offset);
        const bool is_needed = add_resources(survey, &type);
        if (!is_needed)
            survey->spare_entries += MOHAWK_TYPE_SIZE;
        struct reader names;
        if (!walk->halted && open_pairs(survey, type.names, &names))
            add_table(survey, &names, 2, is_needed && size_of(&names) == 0 ? 0 : SPAN_UNCHECKED);
        if (walk->halted)
            return false;
    }
    return true;
}

/* One finding for a file entry, however many resources name it. It has the last image's name. */
static void report_file(const struct survey *survey, rlg_code code, const struct mohawk_span *span,
                        uint64_t expected, uint64_t actual)
{
    if (span->flags & SPAN_IMAGE)
        name_image(survey->walk, span->id);
    report_expected(survey->walk, code,
                    offset_of(&survey->directory->files) + (uint64_t)span->file * MOHAWK_FILE_SIZE,
                    expected, actual);
    survey->walk->member[0] = '\0';
}

/* Only an image has its stated size. */
static void bound_files(struct survey *survey)
{
    for (size_t i = 0; i < file_count(survey->directory); i++) {
        struct mohawk_span span = get_span(&survey->spans, i);
        if (!(span.flags & SPAN_IMAGE)) {
            span.end = span.start;
            survey->spare_entries += MOHAWK_FILE_SIZE;
        }
        if (span.end > survey->size) {
            report_file(survey, RLG_MEMBER_OUT_OF_BOUNDS, &span, survey->size, span.end);
            survey->incomplete = true;
            span.start = min_u64(span.start, survey->size);
            span.end = span.start;
        }
        set_span(&survey->spans, i, span);
    }
}

/*
 * Checks the entries of every name table, for which add_types has charged, against the first
 * `usable` bytes of the list. Returns the highest offset of a name, plus 1; or 0 if there is none.
 */
static size_t check_names(struct survey *survey, size_t usable)
{
    const struct mohawk_directory *directory = survey->directory;
    struct reader types = directory->types;
    size_t reached = 0;
    for (struct mohawk_type type; read_type(directory, &types, &type);) {
        struct reader table;
        if (!reopen_table(survey->walk, directory->file, type.names, &table))
            continue;
        for (struct mohawk_pair name; read_pair(&table, &name);) {
            trace(survey->walk, name.offset, STRING("name offset=% index=%"), name.key, name.index,
                  0);
            check_index(survey, &name);
            if (name.key < usable) {
                reached = max_size(reached, name.key + 1);
            } else {
                report_expected(survey->walk, RLG_MEMBER_NAME_INVALID, name.offset, usable,
                                name.key);
                survey->incomplete = true;
            }
        }
    }
    return reached;
}

/* Measures whole strings from the start of `list`, until it has `enough` bytes or reaches `end`. */
static size_t measure_strings(struct reader list, uint64_t end, size_t enough)
{
    const size_t start = offset_of(&list);
    size_t size = 0;
    for (uint32_t byte; size < enough && offset_of(&list) < end && read_le(&list, 1, &byte);) {
        if (byte == 0)
            size = offset_of(&list) - start;
    }
    return size;
}

/*
 * Names may lie anywhere up to the next table or member. But the list takes its bytes only up to
 * the end of the last name, or it could hide any amount of data.
 */
static bool add_name_list(struct survey *survey)
{
    const struct mohawk_directory *directory = survey->directory;
    const uint64_t start = directory->name_list;
    struct reader list = directory->file;
    if (!seek(&list, start)) {
        report_expected(survey->walk, RLG_TABLE_OUT_OF_BOUNDS, directory->start, survey->size,
                        start);
        survey->incomplete = true;
        return true;
    }
    const uint64_t next = rlg_mohawk_next_start(&survey->spans, start);
    const uint64_t room = min_u64(next, survey->size) - start;
    trace(survey->walk, start, STRING("name-list size=%"), room, 0, 0);
    if (!charge_work(survey->walk, start, room))
        return false;

    const size_t reached = check_names(survey, measure_strings(list, next, SIZE_MAX));
    add_span(&survey->spans,
             (struct mohawk_span){.start = start,
                                  .end = start + measure_strings(list, next, reached),
                                  .flags = SPAN_UNCHECKED});
    return true;
}

/* One zero byte may bring the archive to an even length. A `covered` past the end checks nothing.
 */
static void check_ending(const struct survey *survey, uint64_t covered)
{
    struct reader rest = survey->directory->file;
    if (!seek(&rest, covered) || (covered % 2 != 0 && remaining(&rest) == 1 && rest_is_zero(&rest)))
        return;
    report_trailing(survey->walk, rest);
}

/* The spans must be sorted. */
static void account_for_bytes(const struct survey *survey)
{
    uint64_t covered = 0;
    uint64_t unchecked_end = 0;
    uint64_t unchecked = survey->spare_entries;
    for (size_t i = 0; i < survey->spans.count; i++) {
        const struct mohawk_span span = get_span(&survey->spans, i);
        if (span.end == span.start)
            continue;
        if (covered < span.start && !survey->incomplete)
            report_span(survey->walk, RLG_UNUSED_BYTES, covered, span.start - covered);
        if ((span.flags & SPAN_IMAGE) && ((span.flags & SPAN_SHARED) || span.start < covered))
            report_file(survey, RLG_MEMBER_OVERLAP, &span, RLG_NONE, RLG_NONE);
        if (span.flags & (SPAN_OPAQUE | SPAN_UNCHECKED))
            unchecked += cover(&unchecked_end, packed(span));
        cover(&covered, packed(span));
    }
    /* A member may lie over the spare entries, which are then counted twice. */
    count_unchecked(survey->walk, min_u64(unchecked, survey->size));
    check_ending(survey, survey->incomplete ? UINT64_MAX : covered);
}

bool rlg_mohawk_survey(struct walk *walk, const struct mohawk_directory *directory)
{
    struct survey survey = {.walk = walk,
                            .directory = directory,
                            .size = size_of(&directory->file),
                            .spans = {walk->workspace.memory, 0}};
    add_files(&survey);
    add_span(&survey.spans, (struct mohawk_span){.start = 0, .end = MOHAWK_HEADER_SIZE});
    add_table(&survey, &directory->types, 4, 0);
    add_table(&survey, &directory->files, 4, 0);
    if (!add_types(&survey))
        return false;
    if (!survey.has_image && !survey.incomplete)
        report_no_pictures(walk, directory->start);
    bound_files(&survey);
    if (!add_name_list(&survey))
        return false;
    rlg_mohawk_arrange_spans(&survey.spans, survey.size);
    account_for_bytes(&survey);
    return true;
}
