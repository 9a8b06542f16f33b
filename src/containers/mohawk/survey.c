#include "containers/mohawk/survey.h"

#include "containers/archive.h"
#include "containers/mohawk/spans.h"
#include "core/checked.h"

struct survey {
    struct mohawk_directory directory;
    uint64_t size;      /* the archive's */
    struct spans spans; /* until they are sorted, those of the file table come first, in order */
    bool has_image;
    uint64_t spare_types; /* the bytes of the type entries that lead to no image */
    uint64_t spare_files; /* the same for the file entries */
    bool incomplete; /* something is out of bounds, so what seems absent or unused may not be */
};

#ifdef __FRAMAC__
/* For contracts: what always holds of a survey, the bytes for its spans, and what it gathers. */
/* clang-format off */
#define IS_SURVEY(s)                                                                               \
    (is_directory(s->directory) && HOLDS_SPANS(s->spans.memory, most_spans(s->directory)))
#define ROOM(s) SPANS(s->spans.memory, most_spans(s->directory))
#define GATHERED(s) ROOM(s), s->spans.count, s->has_image, s->spare_types, s->incomplete
/* clang-format on */
#endif

//@ logic integer spans_left(struct survey s) = most_spans(s.directory) - s.spans.count;

size_t rlg_mohawk_survey_size(const struct mohawk_directory *directory)
{
    const uint64_t types = size_of(&directory->types) / MOHAWK_TYPE_SIZE;
    return saturating_size((file_count(directory) + 2 * types + MOHAWK_FIXED_SPANS) * SPAN_SIZE);
}

/*@ requires IS_SURVEY(survey) && survey->spans.count == 0;
    assigns ROOM(survey), survey->spans.count;
    ensures survey->spans.count == files_in(survey->directory); */
static void add_files(struct walk *walk, struct survey *survey)
{
    struct reader files = survey->directory.files;
    /*@ loop invariant is_reader(files);
        loop invariant files.at == files.start + survey->spans.count * MOHAWK_FILE_SIZE;
        loop assigns files.at, file, ROOM(survey), survey->spans.count;
        loop variant files.end - files.at; */
    for (struct mohawk_file file; read_file(&files, &file);) {
        const uint32_t index = (uint32_t)survey->spans.count;
        trace(walk, file.offset, STRING("file index=% start=% size=%"), (uint64_t)index + 1,
              file.start, file.size);
        add_span(&survey->spans, (struct mohawk_span){.start = file.start,
                                                      .end = (uint64_t)file.start + file.size,
                                                      .file = index});
    }
}

/* `head` is the size of what precedes the entries. */
/*@ requires IS_SURVEY(survey) && spans_left(*survey) >= 1 && is_table(entries, head);
    assigns walk->tally, ROOM(survey), survey->spans.count;
    ensures survey->spans.count <= \old(survey->spans.count) + 1; */
static void add_table(struct walk *walk, struct survey *survey, struct reader entries, size_t head,
                      uint16_t flags)
{
    const size_t start = start_of(&entries);
    if (!(flags & SPAN_UNCHECKED))
        map_span(walk, PART_DIRECTORY, start - head, head + size_of(&entries));
    add_span(&survey->spans, (struct mohawk_span){.start = start - head,
                                                  .end = start + size_of(&entries),
                                                  .flags = flags});
}

/* Opens a resource table or a name table. Many types can share one, so each is charged for it. */
/*@ requires is_directory(survey->directory) && is_table_place(table);
    assigns BUDGET(walk), survey->incomplete, *entries;
    ensures \result ==> is_table(*entries, 2); */
static bool open_pairs(struct walk *walk, struct survey *survey, struct mohawk_table table,
                       struct reader *entries)
{
    if (!open_table(walk, survey->directory.file, table, entries)) {
        survey->incomplete = true;
        return false;
    }
    return charge_work(walk, table.position, size_of(entries));
}

/*@ requires is_directory(survey->directory);
    assigns FINDINGS(walk);
    ensures \result ==> 0 < pair->index <= files_in(survey->directory); */
static bool check_index(struct walk *walk, const struct survey *survey,
                        const struct mohawk_pair *pair)
{
    const size_t count = file_count(&survey->directory);
    if (pair->index > 0 && pair->index <= count)
        return true;
    return report_expected(walk, RLG_MEMBER_INDEX_INVALID, pair->offset, count, pair->index);
}

/*@ requires IS_SURVEY(survey);
    assigns FINDINGS(walk), walk->member[..], ROOM(survey), survey->has_image; */
static void mark_resource(struct walk *walk, struct survey *survey,
                          const struct mohawk_pair *resource, bool is_image)
{
    trace(walk, resource->offset, STRING("resource id=% index=%"), resource->key, resource->index,
          0);
    if (is_image) {
        survey->has_image = true;
        name_image(walk, resource->key);
    }
    if (check_index(walk, survey, resource)) {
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
/*@ requires IS_SURVEY(survey) && spans_left(*survey) >= 1 && is_table_place(type->resources);
    assigns BUDGET(walk), walk->member[..], GATHERED(survey);
    ensures survey->spans.count <= \old(survey->spans.count) + 1; */
static bool add_resources(struct walk *walk, struct survey *survey, const struct mohawk_type *type)
{
    struct reader table;
    if (!open_pairs(walk, survey, type->resources, &table))
        return false;
    const bool is_needed = type->is_image && size_of(&table) > 0;
    add_table(walk, survey, table, 2, is_needed ? 0 : SPAN_UNCHECKED);
    /*@ loop invariant is_reader(table);
        loop assigns table.at, resource, FINDINGS(walk), walk->member[..];
        loop assigns ROOM(survey), survey->has_image;
        loop variant table.end - table.at; */
    for (struct mohawk_pair resource; read_pair(&table, &resource);)
        mark_resource(walk, survey, &resource, type->is_image);
    return is_needed;
}

/*@ requires IS_SURVEY(survey) && spans_left(*survey) >= 2;
    requires is_table_place(type->resources) && is_table_place(type->names);
    assigns BUDGET(walk), walk->member[..], GATHERED(survey);
    ensures survey->spans.count <= \old(survey->spans.count) + 2; */
static void add_type(struct walk *walk, struct survey *survey, const struct mohawk_type *type)
{
    trace(walk, type->offset, STRING("type tbmp=% resources=% names=%"), type->is_image,
          type->resources.position, type->names.position);
    if (!type->is_image)
        report(walk, RLG_MEMBER_NOT_CHECKED, type->offset);
    const bool is_needed = add_resources(walk, survey, type);
    if (!is_needed) {
        survey->spare_types = saturating_add(survey->spare_types, MOHAWK_TYPE_SIZE);
        map_span(walk, UNCHECKED_ARCHIVE, type->offset, MOHAWK_TYPE_SIZE);
    }
    struct reader names;
    if (!walk->halted && open_pairs(walk, survey, type->names, &names))
        add_table(walk, survey, names, 2, is_needed && size_of(&names) == 0 ? 0 : SPAN_UNCHECKED);
}

/*@ requires IS_SURVEY(survey);
    requires survey->spans.count < files_in(survey->directory) + MOHAWK_FIXED_SPANS;
    assigns BUDGET(walk), walk->member[..], GATHERED(survey);
    ensures spans_left(*survey) >= 1; */
static bool add_types(struct walk *walk, struct survey *survey)
{
    struct reader types = survey->directory.types;
    /*@ loop invariant is_reader(types);
        loop invariant spans_left(*survey) > 2 * ((types.end - types.at) / MOHAWK_TYPE_SIZE);
        loop assigns types.at, type, BUDGET(walk), walk->member[..], GATHERED(survey);
        loop variant types.end - types.at; */
    for (struct mohawk_type type; read_type(&survey->directory, &types, &type);) {
        add_type(walk, survey, &type);
        if (walk->halted)
            return false;
    }
    return true;
}

//@ requires is_directory(survey->directory); assigns \nothing;
static uint64_t entry_offset(const struct survey *survey, uint32_t file)
{
    return offset_of(&survey->directory.files) + (uint64_t)file * MOHAWK_FILE_SIZE;
}

/* One finding for a file entry, however many resources name it. It has the last image's name. */
/*@ requires is_directory(survey->directory) && is_code(code);
    assigns FINDINGS(walk), walk->member[..]; */
static void report_file(struct walk *walk, const struct survey *survey, rlg_code code,
                        const struct mohawk_span *span, uint64_t expected, uint64_t actual)
{
    if (span->flags & SPAN_IMAGE)
        name_image(walk, span->id);
    report_expected(walk, code, entry_offset(survey, span->file), expected, actual);
    walk->member[0] = '\0';
}

/* Only an image has its stated size. */
/*@ requires IS_SURVEY(survey);
    assigns FINDINGS(walk), walk->member[..];
    assigns ROOM(survey), survey->spare_files, survey->incomplete; */
static void bound_files(struct walk *walk, struct survey *survey)
{
    /*@ loop assigns i, FINDINGS(walk), walk->member[..];
        loop assigns ROOM(survey), survey->spare_files, survey->incomplete;
        loop variant files_in(survey->directory) - i; */
    for (size_t i = 0; i < file_count(&survey->directory); i++) {
        struct mohawk_span span = get_span(&survey->spans, i);
        if (!(span.flags & SPAN_IMAGE)) {
            span.end = span.start;
            survey->spare_files = saturating_add(survey->spare_files, MOHAWK_FILE_SIZE);
            map_span(walk, UNCHECKED_ARCHIVE, entry_offset(survey, span.file), MOHAWK_FILE_SIZE);
        }
        if (span.end > survey->size) {
            report_file(walk, survey, RLG_MEMBER_OUT_OF_BOUNDS, &span, survey->size, span.end);
            survey->incomplete = true;
            span.start = min_u64(span.start, survey->size);
            span.end = span.start;
        }
        set_span(&survey->spans, i, span);
    }
}

/*
 * Checks a name table's entries against the first `usable` bytes of the list. Returns the highest
 * offset of a name, plus 1; or 0 if there is none.
 */
/*@ requires is_directory(survey->directory) && is_reader(table);
    assigns FINDINGS(walk), survey->incomplete; */
static size_t check_name_table(struct walk *walk, struct survey *survey, struct reader table,
                               size_t usable)
{
    size_t reached = 0;
    /*@ loop invariant is_reader(table);
        loop assigns table.at, name, reached, FINDINGS(walk), survey->incomplete;
        loop variant table.end - table.at; */
    for (struct mohawk_pair name; read_pair(&table, &name);) {
        trace(walk, name.offset, STRING("name offset=% index=%"), name.key, name.index, 0);
        check_index(walk, survey, &name);
        if (name.key < usable) {
            reached = max_size(reached, name.key + 1);
        } else {
            report_expected(walk, RLG_MEMBER_NAME_INVALID, name.offset, usable, name.key);
            survey->incomplete = true;
        }
    }
    return reached;
}

/* Does that for every name table. add_types has charged for them. */
//@ requires is_directory(survey->directory); assigns BUDGET(walk), survey->incomplete;
static size_t check_names(struct walk *walk, struct survey *survey, size_t usable)
{
    struct reader types = survey->directory.types;
    size_t reached = 0;
    /*@ loop invariant is_reader(types);
        loop assigns types.at, type, reached, BUDGET(walk), survey->incomplete;
        loop variant types.end - types.at; */
    for (struct mohawk_type type; !walk->halted && read_type(&survey->directory, &types, &type);) {
        struct reader table;
        if (reopen_table(walk, survey->directory.file, type.names, &table) &&
            make_progress(walk, size_of(&table)))
            reached = max_size(reached, check_name_table(walk, survey, table, usable));
    }
    return reached;
}

/* Measures whole strings from the start of `list`, until it has `enough` bytes or reaches `end`. */
//@ requires is_reader(list); assigns BUDGET(walk); ensures \result <= list.end;
static size_t measure_strings(struct walk *walk, struct reader list, uint64_t end, size_t enough)
{
    const size_t start = offset_of(&list);
    size_t size = 0;
    /*@ loop invariant is_reader(list) && start <= list.at && size <= list.end;
        loop assigns list.at, byte, size, BUDGET(walk);
        loop variant list.end - list.at; */
    for (uint32_t byte; size < enough && offset_of(&list) < end && read_le(&list, 1, &byte);) {
        if (!make_progress(walk, 1))
            break;
        if (byte == 0)
            size = offset_of(&list) - start;
    }
    return size;
}

/*
 * Names may lie anywhere up to the next table or member. But the list takes its bytes only up to
 * the end of the last name, or it could hide any amount of data.
 */
/*@ requires IS_SURVEY(survey) && spans_left(*survey) >= 1;
    assigns BUDGET(walk), ROOM(survey), survey->spans.count, survey->incomplete;
    ensures survey->spans.count <= \old(survey->spans.count) + 1; */
static bool add_name_list(struct walk *walk, struct survey *survey)
{
    const uint64_t start = survey->directory.name_list;
    struct reader list = survey->directory.file;
    if (!seek(&list, start)) {
        report_expected(walk, RLG_TABLE_OUT_OF_BOUNDS, survey->directory.start, survey->size,
                        start);
        survey->incomplete = true;
        return true;
    }
    const uint64_t next = rlg_mohawk_next_start(&survey->spans, start);
    const uint64_t room = min_u64(next, size_of(&list)) - start;
    trace(walk, start, STRING("name-list size=%"), room, 0, 0);
    if (!charge_work(walk, start, room))
        return false;

    const size_t reached = check_names(walk, survey, measure_strings(walk, list, next, SIZE_MAX));
    const uint64_t end = start + measure_strings(walk, list, next, reached);
    add_span(&survey->spans,
             (struct mohawk_span){.start = start, .end = end, .flags = SPAN_UNCHECKED});
    return !walk->halted;
}

/* One zero byte may bring the archive to an even length. A `covered` past the end checks nothing.
 */
//@ requires is_directory(survey->directory); assigns FINDINGS(walk);
static void check_ending(struct walk *walk, const struct survey *survey, uint64_t covered)
{
    struct reader rest = survey->directory.file;
    if (!seek(&rest, covered))
        return;
    if (covered % 2 != 0 && remaining(&rest) == 1 && rest_is_zero(&rest))
        map_rest(walk, PART_PADDING, rest);
    else
        report_trailing(walk, rest);
}

/* The bytes of a span's entries that lead to no image, if it is the type or the file table. */
//@ assigns \nothing;
static uint64_t spare_bytes(const struct survey *survey, uint16_t flags)
{
    if (flags & SPAN_TYPE_TABLE)
        return survey->spare_types;
    return flags & SPAN_FILE_TABLE ? survey->spare_files : 0;
}

/* The bytes that are walked as an image. A span that is also opaque may be longer than those. */
//@ requires is_directory(survey->directory); assigns \nothing;
static struct span image_in(const struct survey *survey, struct mohawk_span span)
{
    struct reader bytes;
    if (!(span.flags & SPAN_IMAGE) ||
        !find_bytes(&survey->directory, (uint64_t)span.file + 1, &bytes))
        return (struct span){0};
    return (struct span){start_of(&bytes), start_of(&bytes) + size_of(&bytes), 0};
}

/*
 * Counts each unchecked byte once, as the spans come in order. Those that an image shares are
 * checked with it, so the count is of the bytes in a span of either kind, less those in an image.
 */
struct unchecked_count {
    uint64_t either; /* with the spare entries */
    uint64_t either_end;
    uint64_t images;
    uint64_t images_end;
    uint64_t first; /* the start of the first unchecked span, or RLG_NONE */
};

//@ requires is_directory(survey->directory); assigns walk->tally, *count;
static void count_span(struct walk *walk, const struct survey *survey, struct mohawk_span span,
                       bool is_shared, struct unchecked_count *count)
{
    const uint64_t spare = spare_bytes(survey, span.flags);
    const struct span image = image_in(survey, span);
    uint64_t either_end = count->either_end;
    uint64_t images_end = count->images_end;
    uint64_t added;
    /* The sorted spans do not say which entries are spare, so a shared table is counted whole. */
    if ((span.flags & (SPAN_OPAQUE | SPAN_UNCHECKED)) || (spare > 0 && is_shared)) {
        count->first = min_u64(count->first, span.start);
        map_span(walk, UNCHECKED_ARCHIVE, span.start, span_length(packed(span)));
        added = cover(&either_end, packed(span));
    } else {
        added = saturating_add(spare, cover(&either_end, image));
    }
    count->either = saturating_add(count->either, added);
    count->images = saturating_add(count->images, cover(&images_end, image));
    count->either_end = either_end;
    count->images_end = images_end;
}

/* The spans must be sorted. */
/*@ requires IS_SURVEY(survey) && spans_left(*survey) >= 0;
    assigns FINDINGS(walk), walk->member[..]; */
static void account_for_bytes(struct walk *walk, const struct survey *survey)
{
    uint64_t covered = 0;
    struct unchecked_count count = {.first = RLG_NONE};
    /*@ loop assigns i, covered, count, FINDINGS(walk), walk->member[..];
        loop variant survey->spans.count - i; */
    for (size_t i = 0; i < survey->spans.count; i++) {
        const struct mohawk_span span = get_span(&survey->spans, i);
        if (span.end == span.start)
            continue;
        if (covered < span.start && !survey->incomplete) {
            report_span(walk, RLG_UNUSED_BYTES, covered, span.start - covered);
            map_span(walk, PART_UNUSED, covered, span.start - covered);
        }
        const bool is_shared = (span.flags & SPAN_SHARED) || span.start < covered;
        if ((span.flags & SPAN_IMAGE) && is_shared)
            report_file(walk, survey, RLG_MEMBER_OVERLAP, &span, RLG_NONE, RLG_NONE);
        count_span(walk, survey, span, is_shared, &count);
        cover(&covered, packed(span));
    }
    /* Without an unchecked span there are only the spare entries, which are in the directory. */
    count_scattered(walk, UNCHECKED_ARCHIVE,
                    count.first != RLG_NONE ? count.first : survey->directory.start,
                    count.either - min_u64(count.images, count.either));
    check_ending(walk, survey, survey->incomplete ? UINT64_MAX : covered);
}

/*@ requires IS_SURVEY(survey) && survey->spans.count == 0;
    assigns BUDGET(walk), walk->member[..], GATHERED(survey), survey->spare_files;
    ensures \result ==> spans_left(*survey) >= 0; */
static bool gather_spans(struct walk *walk, struct survey *survey)
{
    add_files(walk, survey);
    add_span(&survey->spans, (struct mohawk_span){.start = 0, .end = MOHAWK_HEADER_SIZE});
    add_table(walk, survey, survey->directory.types, 4, SPAN_TYPE_TABLE);
    add_table(walk, survey, survey->directory.files, 4, SPAN_FILE_TABLE);
    if (!add_types(walk, survey))
        return false;
    if (!survey->has_image && !survey->incomplete)
        report_no_pictures(walk, survey->directory.start);
    bound_files(walk, survey);
    return add_name_list(walk, survey);
}

bool rlg_mohawk_survey(struct walk *walk, const struct mohawk_directory *directory)
{
    struct survey survey = {.directory = *directory,
                            .size = size_of(&directory->file),
                            .spans = {walk->workspace.memory, 0}};
    if (!gather_spans(walk, &survey) || !rlg_mohawk_arrange_spans(walk, &survey.spans, survey.size))
        return false;
    account_for_bytes(walk, &survey);
    return true;
}
