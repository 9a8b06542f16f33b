/* A Mohawk archive's header, and the search for its images. */
#include "containers/mohawk/mohawk.h"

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

static void check_size(struct walk *walk, size_t field, uint64_t expected, uint32_t stated)
{
    if (stated != expected)
        report_expected(walk, RLG_ARCHIVE_SIZE_MISMATCH, field, expected, stated);
}

/* These sizes bound nothing, so the members of an archive that was cut are still walked. */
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

bool rlg_mohawk_open(struct walk *walk, struct mohawk *mohawk, struct reader input)
{
    struct mohawk_directory *directory = &mohawk->directory;
    directory->file = input;
    struct header header = {0};
    if (!read_header(walk, input, &header))
        return false;
    check_file_sizes(walk, &header, size_of(&input));
    if (!read_directory(walk, &header, directory))
        return false;

    /* Each member takes a place in the workspace, so their limit comes first. */
    const uint64_t limit = walk->options.value[RLG_MAX_IMAGES];
    if (file_count(directory) > limit)
        return halt(walk, RLG_LIMIT_IMAGES, offset_of(&directory->files) + limit * MOHAWK_FILE_SIZE,
                    limit, file_count(directory));
    if (!charge_work(walk, directory->start,
                     (uint64_t)MOHAWK_HEADER_SIZE + size_of(&directory->types) +
                         size_of(&directory->files)))
        return false;
    walk->workspace.needed = rlg_mohawk_survey_size(directory);

    mohawk->surveyed = false;
    mohawk->types = directory->types;
    mohawk->resources = reader_of(NULL, 0);
    memset(mohawk->id_seen, 0, sizeof mohawk->id_seen);
    return true;
}

/* From here on, what cannot be found is passed over: the survey has reported it. */
static bool next_resource(struct walk *walk, struct mohawk *mohawk, struct mohawk_pair *resource)
{
    const struct mohawk_directory *directory = &mohawk->directory;
    while (!read_pair(&mohawk->resources, resource)) {
        struct mohawk_type type;
        struct reader resources;
        if (!read_type(directory, &mohawk->types, &type))
            return false;
        if (type.is_image && reopen_table(walk, directory->file, type.resources, &resources))
            mohawk->resources = resources;
    }
    return true;
}

static bool find_bytes(const struct mohawk_directory *directory, uint32_t index,
                       struct reader *bytes)
{
    struct reader files = directory->files;
    struct reader archive = directory->file;
    struct mohawk_file file;
    return index > 0 && seek(&files, (index - 1) * (uint64_t)MOHAWK_FILE_SIZE) &&
           read_file(&files, &file) && seek(&archive, file.start) &&
           read_child(&archive, file.size, bytes);
}

static bool is_new_id(struct walk *walk, struct mohawk *mohawk, const struct mohawk_pair *resource)
{
    uint8_t *byte = &mohawk->id_seen[resource->key / 8];
    const uint8_t bit = (uint8_t)(1U << resource->key % 8);
    if (*byte & bit)
        return report(walk, RLG_MEMBER_DUPLICATE, resource->offset);
    *byte |= bit;
    return true;
}

bool rlg_mohawk_next(struct walk *walk, struct mohawk *mohawk, struct member *member)
{
    if (!mohawk->surveyed) {
        if (!have_workspace(walk, 0) || !rlg_mohawk_survey(walk, &mohawk->directory))
            return false;
        mohawk->surveyed = true;
        walk->workspace.needed = 0;
    }
    POISON_GUARD(mohawk->after_id_seen);
    member->format = RLG_FORMAT_TBMP;
    for (struct mohawk_pair resource; next_resource(walk, mohawk, &resource);) {
        name_image(walk, resource.key);
        if (is_new_id(walk, mohawk, &resource) &&
            find_bytes(&mohawk->directory, resource.index, &member->bytes))
            return true;
    }
    return false;
}
