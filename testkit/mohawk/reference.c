/* The reference decoder for Mohawk archives. It finds the tBMPs and hands them to their decoder. */
#include "reference.h"

enum {
    HEADER_SIZE = 28,
    TYPE_SIZE = 8,
    ENTRY_SIZE = 4, /* of a resource or a name */
    FILE_ENTRY_SIZE = 10,
};

struct archive {
    struct reference *run;
    struct slice file;
    uint64_t directory;
    struct slice types, files;    /* the tables' entries */
    uint8_t ids_taken[65536 / 8]; /* a bit for each ID that a tBMP has had */
    bool has_images;
};

/* Finds the entries that follow a count, at an offset from the directory. */
static bool read_table(struct archive *archive, uint64_t offset, unsigned count_size,
                       unsigned entry_size, struct slice *entries)
{
    const uint64_t at = archive->directory + offset;
    const uint64_t size = (uint64_t)be_in(archive->file, at, count_size) * entry_size;
    if (!slice_has(archive->file, at, count_size + size))
        return refuse_file(archive->run);
    *entries = slice_part(archive->file, at + count_size, size);
    return spend_steps(archive->run, size);
}

/* Finds the file entry that a resource or a name gives the index of. */
static bool find_file_entry(struct archive *archive, struct slice entry, struct slice *file_entry)
{
    const uint64_t index = be_in(entry, 2, 2);
    if (index == 0 || index > archive->files.size / FILE_ENTRY_SIZE)
        return refuse_file(archive->run);
    *file_entry = slice_from(archive->files, (index - 1) * FILE_ENTRY_SIZE);
    return true;
}

static void end_before(uint64_t start, uint64_t other, uint64_t *end)
{
    if (other >= start && other < *end)
        *end = other;
}

/*
 * The name list runs up to the next table or member. One that starts past the end is an error even
 * if there are no names, as the library does.
 */
static struct slice find_name_list(struct archive *archive)
{
    const uint64_t directory = archive->directory;
    const uint64_t start = directory + be_in(archive->file, directory, 2);
    if (start > archive->file.size)
        refuse_file(archive->run);
    uint64_t end = UINT64_MAX;
    end_before(start, 0, &end);
    end_before(start, directory, &end);
    end_before(start, directory + be_in(archive->file, 24, 2), &end);
    for (uint64_t at = 0; at < archive->types.size; at += TYPE_SIZE) {
        end_before(start, directory + be_in(archive->types, at + 4, 2), &end);
        end_before(start, directory + be_in(archive->types, at + 6, 2), &end);
    }
    for (uint64_t at = 0; at < archive->files.size; at += FILE_ENTRY_SIZE)
        end_before(start, be_in(archive->files, at, 4), &end);
    return slice_part(archive->file, start, end - start);
}

static void check_names(struct archive *archive, struct slice names, struct slice list)
{
    for (; names.size > 0; names = slice_from(names, ENTRY_SIZE)) {
        struct slice file_entry;
        find_file_entry(archive, names, &file_entry);
        uint64_t end = be_in(names, 0, 2);
        while (byte_in(list, end) != 0 && spend_steps(archive->run, 1))
            end++;
        if (end >= list.size)
            refuse_file(archive->run);
    }
}

static bool read_image(struct archive *archive, struct slice resource)
{
    archive->has_images = true;
    const uint32_t id = be_in(resource, 0, 2);
    const uint8_t bit = (uint8_t)(1U << id % 8);
    if (archive->ids_taken[id / 8] & bit)
        return false;
    archive->ids_taken[id / 8] |= bit;

    struct slice entry = {0};
    if (!find_file_entry(archive, resource, &entry))
        return false;
    const uint32_t at = be_in(entry, 0, 4);
    const uint32_t size =
        be_in(entry, 4, 2) + (be_in(entry, 6, 1) << 16) + (be_in(entry, 7, 1) % 8 << 24);
    if (!slice_has(archive->file, at, size))
        return false;
    tbmp_reference(archive->run, slice_part(archive->file, at, size));
    return true;
}

static bool read_archive(struct archive *archive)
{
    const struct slice file = archive->file;
    if (file.size < HEADER_SIZE || !slice_says(file, 0, "MHWK") || !slice_says(file, 8, "RSRC") ||
        be_in(file, 12, 2) != 0x0100)
        return false;
    if (be_in(file, 4, 4) > file.size - 8)
        refuse_file(archive->run);
    archive->directory = be_in(file, 20, 4);
    if (!read_table(archive, 2, 2, TYPE_SIZE, &archive->types) ||
        !read_table(archive, be_in(file, 24, 2), 4, FILE_ENTRY_SIZE, &archive->files))
        return false;
    for (uint64_t at = 0; at < archive->files.size; at += FILE_ENTRY_SIZE)
        if (be_in(archive->files, at, 4) > file.size)
            refuse_file(archive->run);

    const struct slice name_list = find_name_list(archive);
    for (struct slice type = archive->types; type.size > 0; type = slice_from(type, TYPE_SIZE)) {
        struct slice table = {0};
        if (read_table(archive, be_in(type, 6, 2), 2, ENTRY_SIZE, &table))
            check_names(archive, table, name_list);
        if (!read_table(archive, be_in(type, 4, 2), 2, ENTRY_SIZE, &table))
            continue;
        for (struct slice entry; table.size > 0; table = slice_from(table, ENTRY_SIZE))
            if (slice_says(type, 0, "tBMP") ? !read_image(archive, table)
                                            : !find_file_entry(archive, table, &entry))
                refuse_file(archive->run);
    }
    return archive->has_images;
}

void mohawk_reference(struct reference *run, struct slice file)
{
    struct archive archive = {.run = run, .file = file};
    if (!read_archive(&archive))
        refuse_file(run);
}
