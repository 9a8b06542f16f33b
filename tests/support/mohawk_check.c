#include "support/mohawk_check.h"

#include <string.h>

const struct resource usual[] = {
    {"tBMP", 50044, 3, "gate"}, {"tBMP", 7, 1, "dome"}, {"tMOV", 7, 2, NULL}};
const struct resource one_image[] = {{"tBMP", 1, 1, NULL}};

struct mohawk_archive archive;
struct bytes *const file = &archive.bytes;

void build(const char *letters, const struct resource *resources, size_t count, bool last)
{
    struct bytes files[8] = {0};
    const size_t file_count = strlen(letters);
    for (size_t i = 0; i < file_count; i++) {
        const uint8_t letter = (uint8_t)letters[i];
        if (letter == 'm') {
            put_repeated(&files[i], letter, MOVIE_SIZE);
        } else {
            files[i] = tbmp_header(1, 1, 4, TBMP_24_BIT);
            PUT(&files[i], letter, letter, letter, 0);
        }
    }
    free_bytes(file);
    archive = make_mohawk((struct mohawk_spec){files, file_count, resources, count, last});
    for (size_t i = 0; i < file_count; i++)
        free_bytes(&files[i]);
    set_option(RLG_ARCHIVES, 1);
}

void build_usual(void)
{
    build("1m2", usual, 3, false);
}

void build_small(void)
{
    build("1", one_image, 1, false);
}

void move_file(size_t index, size_t start)
{
    set_be(file, file_entry(&archive, index), 4, start);
}

void resize_file(size_t index, size_t size)
{
    set_be(file, file_entry(&archive, index) + 4, 2, size);
}

void point(size_t field, size_t position)
{
    set_be(file, field, 2, position - archive.directory);
}

void append(const char *bytes, size_t size)
{
    put_data(file, bytes, size);
    set_mohawk_sizes(file);
}

size_t entries_of(size_t resources, size_t files)
{
    return 8 + 2 + 2 + 4 * resources + 10 * files;
}
