/* What precedes the instructions of a Utah RLE image: the box, background, maps and comments. */
#ifndef RLG_FORMATS_UTAH_HEADER_H
#define RLG_FORMATS_UTAH_HEADER_H

#include "core/reader.h"
#include "core/report.h"
#include "pixels/palette.h"

#define UTAH_MAGIC "\x52\xCC"

enum {
    UTAH_MAGIC_SIZE = sizeof UTAH_MAGIC - 1,
    UTAH_ALPHA_CHANNEL = 255,
    UTAH_SHOWN_CHANNELS = 3, /* further ones are checked and dropped */
    UTAH_SIGNED_MAX = 32767, /* other readers take a larger word as negative */
};

enum utah_flag {
    UTAH_CLEAR_FIRST = 1,
    UTAH_NO_BACKGROUND = 2,
    UTAH_ALPHA = 4,
    UTAH_COMMENT = 8,
    UTAH_RESERVED = 0xF0,
};

/* The pointers are into the input. */
struct utah_header {
    size_t offset;
    size_t size; /* with the background, maps and comments */
    uint32_t x;  /* these four are 0 if the image is a map only */
    uint32_t y;
    uint32_t width;
    uint32_t height;
    uint32_t flags;
    uint32_t colours; /* channels, without alpha */

    uint32_t background_filler;               /* 0 if there is none */
    uint8_t start_value[UTAH_SHOWN_CHANNELS]; /* of a pixel that no data reaches */

    uint32_t maps;
    uint32_t map_entries; /* 0 without maps */
    const uint8_t *map_words;
    size_t maps_offset;
    bool right_justified;

    const uint8_t *comments; /* NULL without them */
    uint32_t comments_size;
    uint32_t comments_filler;
    size_t comments_offset; /* of their length word */
};

/*@ predicate has_utah_sizes(struct utah_header h) =
        h.offset + 15 <= SIZE_MAX && h.colours <= UINT8_MAX && h.maps <= UINT8_MAX &&
        h.map_entries <= 1 << 16;

    predicate has_utah_maps(struct utah_header h) =
        h.maps > 0 ==> readable(h.map_words, 2 * h.maps * h.map_entries);

    predicate has_utah_comments(struct utah_header h) =
        h.comments_size <= UINT16_MAX && h.comments_offset + 2 + h.comments_size <= SIZE_MAX &&
        readable(h.comments, h.comments_size);

    logic integer utah_background(integer flags, integer colours) =
        (flags & UTAH_NO_BACKGROUND) != 0 ? 0 : colours;

    predicate is_utah_header(struct utah_header h) =
        has_utah_sizes(h) && has_utah_maps(h) && has_utah_comments(h) && h.size >= 16 &&
        h.offset + 15 + utah_background(h.flags, h.colours) <= SIZE_MAX; */

//@ assigns \nothing;
static inline bool is_map_only(const struct utah_header *header)
{
    return header->colours == 0 && !(header->flags & UTAH_ALPHA);
}

//@ assigns \nothing;
static inline bool has_short_maps(const struct utah_header *header)
{
    return header->maps > 0 && header->map_entries <= UINT8_MAX;
}

/* Whether any of these values is past the end of the maps. */
//@ requires readable(values, count); assigns \nothing;
static inline bool any_outside_maps(uint32_t map_entries, const uint8_t *values, size_t count)
{
    /* A map's size is a power of two, so it is enough to test the OR of the values. */
    uint8_t bits = 0;
    //@ loop assigns i, bits; loop variant count - i;
    for (size_t i = 0; i < count; i++)
        bits |= values[i];
    return bits >= map_entries;
}

//@ assigns FINDINGS(walk);
static inline void check_filler(struct walk *walk, size_t offset, uint32_t value)
{
    if (value != 0)
        report(walk, RLG_FILLER_NOT_ZERO, offset);
}

/* Reads up to the first instruction. It reports only what ends the walk. */
/*@ requires is_reader(*file);
    assigns FINDINGS(walk), file->at, *header;
    ensures \result ==> is_reader(*file) && is_utah_header(*header); */
MUST_USE bool rlg_utah_read_header(struct walk *walk, struct reader *file,
                                   struct utah_header *header);

/* Reports the header's warnings, notes, unchecked bytes and losses, once the image has begun. */
//@ requires is_utah_header(*header); assigns FINDINGS(walk);
void rlg_utah_check_header(struct walk *walk, const struct utah_header *header);

/* What each value gives as red, green and blue: through the maps, or itself. */
//@ requires is_utah_header(*header); assigns *palette;
void rlg_utah_make_palette(const struct utah_header *header, struct palette *palette);

#endif
