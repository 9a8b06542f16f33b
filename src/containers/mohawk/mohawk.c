/* A Mohawk archive's header, and the search for its images. */
#include "containers/mohawk/mohawk.h"

#include "containers/mohawk/spans.h"
#include "containers/mohawk/survey.h"

struct header {
    uint8_t magic[4];
    uint8_t rest_size[4];
    uint8_t tag[4];
    uint8_t version[2];
    uint8_t ignored[2];
    uint8_t file_size[4];
    uint8_t directory[4];
    uint8_t file_table[2];
    uint8_t file_table_size[2];
};

_Static_assert(sizeof(struct header) == MOHAWK_HEADER_SIZE, "the header has no padding");

#define OFFSET(field) offsetof(struct header, field)

enum {
    VERSION = 0x0100
};

bool rlg_is_mohawk(struct reader input)
{
    return next_is(&input, "MHWK", 4);
}

/*@ requires is_reader(input) && \valid(header);
    assigns FINDINGS(walk), *header;
    ensures \result ==> input.end - input.start >= MOHAWK_HEADER_SIZE; */
static bool read_header(struct walk *walk, struct reader input, struct header *header)
{
    /* The tag is checked first, since a file with another tag has another header. */
    struct reader ahead = input;
    struct reader tag;
    if (skip(&ahead, OFFSET(tag)) && read_child(&ahead, sizeof header->tag, &tag) &&
        !next_is(&tag, "RSRC", 4))
        return report_variant(walk, OFFSET(tag),
                              STRING("a Mohawk file that is no archive of resources"));
    if (!READ_STRUCT(&input, header))
        return report_expected(walk, RLG_HEADER_TRUNCATED, 0, sizeof *header, size_of(&input));
    const uint32_t version = BE(header->version);
    if (version == VERSION)
        return true;
    return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, OFFSET(version), VERSION, version,
                                  STRING("version %a, not %e"));
}

//@ assigns FINDINGS(walk);
static void check_size(struct walk *walk, size_t field, uint64_t expected, uint32_t stated)
{
    if (stated != expected)
        report_expected(walk, RLG_ARCHIVE_SIZE_MISMATCH, field, expected, stated);
}

/* These sizes bound nothing, so the members of an archive that was cut are still walked. */
//@ requires \valid_read(header) && size >= MOHAWK_HEADER_SIZE; assigns FINDINGS(walk);
static void check_file_sizes(struct walk *walk, const struct header *header, size_t size)
{
    const uint32_t stated = BE(header->rest_size);
    const size_t rest = size - OFFSET(tag);
    if (stated > rest)
        report_expected(walk, RLG_ARCHIVE_TRUNCATED, OFFSET(rest_size), stated, rest);
    else
        check_size(walk, OFFSET(rest_size), rest, stated);
    check_size(walk, OFFSET(file_size), size, BE(header->file_size));
}

/*@ requires \valid_read(header) && is_reader(directory->file);
    assigns FINDINGS(walk), *directory;
    ensures \result ==> is_directory(*directory); */
static bool read_directory(struct walk *walk, const struct header *header,
                           struct mohawk_directory *directory)
{
    const uint64_t start = BE(header->directory);
    const uint64_t file_table = start + BE(header->file_table);
    trace(walk, 0, STRING("archive directory=% file-table=%"), start, file_table, 0);
    struct reader file = directory->file;
    uint32_t name_list;
    if (!seek(&file, start) || !read_be(&file, 2, &name_list))
        return report_expected(walk, RLG_TABLE_OUT_OF_BOUNDS, OFFSET(directory), size_of(&file),
                               start + 2);
    directory->start = (size_t)start;
    directory->name_list = start + name_list;
    const struct mohawk_table types = {OFFSET(directory), start + 2, 2, MOHAWK_TYPE_SIZE};
    const struct mohawk_table files = {OFFSET(file_table), file_table, 4, MOHAWK_FILE_SIZE};
    if (!open_table(walk, file, types, &directory->types) ||
        !open_table(walk, file, files, &directory->files))
        return false;
    trace(walk, start, STRING("type-table count=% name-list=%"),
          size_of(&directory->types) / MOHAWK_TYPE_SIZE, directory->name_list, 0);
    trace(walk, file_table, STRING("file-table count=%"), file_count(directory), 0, 0);
    /* A table of more than 6,553 entries overflows this field. */
    check_size(walk, OFFSET(file_table_size), (4 + size_of(&directory->files)) % (UINT16_MAX + 1),
               BE(header->file_table_size));
    return true;
}

/*@ requires is_reader(input);
    assigns FINDINGS(walk), *directory;
    ensures \result ==> is_directory(*directory); */
static bool open_directory(struct walk *walk, struct reader input,
                           struct mohawk_directory *directory)
{
    directory->file = input;
    struct header header = {0};
    map_rest(walk, UNCHECKED_ARCHIVE, input);
    if (!read_header(walk, input, &header))
        return false;
    map_span(walk, PART_FILE_HEADER, 0, sizeof header);
    check_file_sizes(walk, &header, size_of(&input));
    return read_directory(walk, &header, directory);
}

/* Each member takes a place in the workspace, so their limit comes first. */
//@ requires is_directory(*directory); assigns BUDGET(walk);
static bool charge_for_directory(struct walk *walk, const struct mohawk_directory *directory)
{
    const uint64_t limit = walk->options.value[RLG_MAX_IMAGES];
    if (file_count(directory) > limit)
        return halt(walk, RLG_LIMIT_IMAGES, offset_of(&directory->files) + limit * MOHAWK_FILE_SIZE,
                    limit, file_count(directory));
    return charge_work(walk, directory->start,
                       (uint64_t)MOHAWK_HEADER_SIZE + size_of(&directory->types) +
                           size_of(&directory->files));
}

bool rlg_mohawk_open(struct walk *walk, struct mohawk *mohawk, struct reader input)
{
    if (!open_directory(walk, input, &mohawk->directory) ||
        !charge_for_directory(walk, &mohawk->directory))
        return false;
    walk->workspace.needed = rlg_mohawk_survey_size(&mohawk->directory);

    mohawk->surveyed = false;
    mohawk->types = mohawk->directory.types;
    mohawk->resources = reader_of(NULL, 0);
    //@ loop assigns i, mohawk->id_seen[..]; loop variant sizeof(mohawk->id_seen) - i;
    for (size_t i = 0; i < sizeof mohawk->id_seen; i++)
        mohawk->id_seen[i] = 0;
    return true;
}

/*@ // This falls with each resource that is read, which is why the search ends.
    logic integer left_to_search(struct mohawk m) =
        (m.types.end - m.types.at) * (1 << 60) + m.resources.end - m.resources.at; */

/* From here on, what cannot be found is passed over: the survey has reported it. */
/*@ requires mohawk_is_open(*mohawk);
    assigns FINDINGS(walk), mohawk->types.at, mohawk->resources, *resource;
    ensures \result ==> mohawk_is_open(*mohawk) && resource->key <= UINT16_MAX;
    ensures \result ==> left_to_search(*mohawk) < \old(left_to_search(*mohawk)); */
static bool next_resource(struct walk *walk, struct mohawk *mohawk, struct mohawk_pair *resource)
{
    /*@ loop invariant is_reader(mohawk->types) && is_reader(mohawk->resources);
        loop invariant left_to_search(*mohawk) <= \at(left_to_search(*mohawk), Pre);
        loop assigns FINDINGS(walk), mohawk->types.at, mohawk->resources, *resource;
        loop variant mohawk->types.end - mohawk->types.at; */
    while (!read_pair(&mohawk->resources, resource)) {
        struct mohawk_type type;
        struct reader resources;
        if (!read_type(&mohawk->directory, &mohawk->types, &type))
            return false;
        if (type.is_image && reopen_table(walk, mohawk->directory.file, type.resources, &resources))
            mohawk->resources = resources;
    }
    return true;
}

//@ requires resource->key <= UINT16_MAX; assigns FINDINGS(walk), mohawk->id_seen[..];
static bool is_new_id(struct walk *walk, struct mohawk *mohawk, const struct mohawk_pair *resource)
{
    const size_t byte = resource->key / 8;
    const uint8_t bit = bit_in_byte(resource->key);
    if (mohawk->id_seen[byte] & bit)
        return report(walk, RLG_MEMBER_DUPLICATE, resource->offset);
    mohawk->id_seen[byte] |= bit;
    return true;
}

/* The need is stated again, so that the check does not rely on what is left in the walk. */
/*@ requires is_directory(*directory) && is_workspace(walk->workspace);
    assigns ANY_STEP(walk), walk->member[..];
    assigns walk->workspace.memory[0 .. walk->workspace.size - 1]; */
static bool run_survey(struct walk *walk, const struct mohawk_directory *directory)
{
    walk->workspace.needed = rlg_mohawk_survey_size(directory);
    if (!have_workspace(walk, 0) || !rlg_mohawk_survey(walk, directory))
        return false;
    walk->workspace.needed = 0;
    return true;
}

bool rlg_mohawk_next(struct walk *walk, struct mohawk *mohawk, struct member *member)
{
    if (!mohawk->surveyed && !run_survey(walk, &mohawk->directory))
        return false;
    mohawk->surveyed = true;
    POISON_GUARD(mohawk->after_id_seen);
    member->format = RLG_FORMAT_TBMP;
    /*@ loop invariant mohawk_is_open(*mohawk);
        loop assigns resource, BUDGET(walk), walk->member[..], member->bytes;
        loop assigns mohawk->types.at, mohawk->resources, mohawk->id_seen[..];
        loop variant left_to_search(*mohawk); */
    for (struct mohawk_pair resource;
         next_resource(walk, mohawk, &resource) && make_progress(walk, MOHAWK_ENTRY_EFFORT);) {
        name_image(walk, resource.key);
        if (is_new_id(walk, mohawk, &resource) &&
            find_bytes(&mohawk->directory, resource.index, &member->bytes))
            return true;
        walk->member[0] = '\0';
    }
    return false;
}
