#include "formats/tga/footer.h"

struct footer_offsets {
    uint8_t extension[4], directory[4];
};

enum {
    FOOTER_SIZE = sizeof(struct footer_offsets) + sizeof TGA_SIGNATURE,
    CORRECTION_TABLE_SIZE = 2048,
    /* A stamp starts with its width and height, and a directory with its count. */
    HEAD_SIZE = 2,
};

/* The extension area. What comes before these fields is names, dates and the like. */
enum {
    AT_GAMMA_DENOMINATOR = 480,
    AT_CORRECTION_TABLE = 482,
    AT_STAMP = 486,
    AT_ROW_TABLE = 490,
    AT_ATTRIBUTES_TYPE = 494,
    EXTENSION_SIZE = 495, /* whatever its own size field says */
};

/* An entry of the developer directory. It starts with a tag. */
enum {
    AT_ENTRY_OFFSET = 2,
    AT_ENTRY_SIZE = 6,
    ENTRY_SIZE = 10,
};

struct room {
    struct reader body; /* at the room's start; a part's offset is a position in it */
    uint64_t used;      /* the sum of the parts' sizes so far */
};

/* A part's offset, and where in the file that is stored. */
struct pointer {
    uint32_t offset;
    uint64_t field;
};

bool rlg_tga_has_footer(struct reader input)
{
    const size_t size = remaining(&input);
    if (size < sizeof(struct tga_fields) + FOOTER_SIZE)
        return false;
    (void)!skip(&input, size - sizeof TGA_SIGNATURE);
    return next_is(&input, TGA_SIGNATURE, sizeof TGA_SIGNATURE);
}

struct tga_footer rlg_tga_read_footer(struct reader input, struct reader *body)
{
    const size_t size = remaining(&input);
    const size_t footer_size = rlg_tga_has_footer(input) ? min_size(size, FOOTER_SIZE) : 0;
    struct footer_offsets offsets;
    (void)!read_child(&input, size - footer_size, body);
    if (!READ_STRUCT(&input, &offsets))
        return (struct tga_footer){false, 0, 0};
    return (struct tga_footer){true, LE(offsets.extension), LE(offsets.directory)};
}

struct tga_attributes rlg_tga_attributes(struct tga_footer footer, struct reader body)
{
    const uint64_t offset = (uint64_t)footer.extension + AT_ATTRIBUTES_TYPE;
    uint32_t type;
    if (footer.extension == 0 || !seek(&body, offset) || !read_le(&body, 1, &type))
        return (struct tga_attributes){TGA_STRAIGHT_ALPHA, 0};
    return (struct tga_attributes){type, (size_t)offset};
}

/* Takes `size` bytes, which begin `skipped` bytes into the part that the pointer names. */
/*@ requires is_reader(room->body) && skipped <= EXTENSION_SIZE;
    assigns FINDINGS(walk), room->used, *bytes;
    ensures \result ==> is_reader(*bytes); */
static bool take(struct walk *walk, struct room *room, struct pointer pointer, size_t skipped,
                 uint64_t size, struct reader *bytes)
{
    struct reader body = room->body;
    const uint64_t start = (uint64_t)pointer.offset + skipped;
    if (pointer.offset < offset_of(&body)) {
        rlg_report_with_detail(walk, RLG_TABLE_OUT_OF_BOUNDS, pointer.field, offset_of(&body),
                               pointer.offset,
                               STRING("it starts at byte %a, but the pixels end at %e"));
        return false;
    }
    if (!seek(&body, start) || !read_child(&body, size, bytes))
        return report_expected(walk, RLG_TABLE_OUT_OF_BOUNDS, pointer.field, size_of(&body),
                               saturating_add(start, size));
    room->used = saturating_add(room->used, size);
    return true;
}

/* A part whose contents are not read. `text` is its line in the trace. */
/*@ requires is_reader(room->body) && is_string(text);
    assigns FINDINGS(walk), room->used; */
static bool check_part(struct walk *walk, struct room *room, struct pointer pointer, uint64_t size,
                       struct string text)
{
    struct reader bytes;
    if (!take(walk, room, pointer, 0, size, &bytes))
        return false;
    trace(walk, pointer.offset, text, size, 0, 0);
    return true;
}

/* A little-endian number of at most four bytes, in a part that is known to hold it. */
/*@ requires is_reader(part) && width <= 4;
    assigns \nothing;
    ensures fits(\result, width); */
static uint32_t number_in(struct reader part, size_t position, size_t width)
{
    uint32_t number = 0;
    (void)!seek(&part, position);
    (void)!read_le(&part, width, &number);
    return (uint32_t)narrowed(number, width);
}

/*@ requires is_reader(part) && position <= EXTENSION_SIZE;
    assigns \nothing; */
static struct pointer pointer_in(struct reader part, size_t position)
{
    return (struct pointer){number_in(part, position, 4), (uint64_t)start_of(&part) + position};
}

/* The stamp is a small picture that is not run-length coded. */
/*@ requires is_reader(room->body) && is_tga_depth(bits);
    assigns FINDINGS(walk), room->used; */
static bool check_stamp(struct walk *walk, struct room *room, struct pointer pointer, uint32_t bits)
{
    struct reader bytes;
    if (!take(walk, room, pointer, 0, HEAD_SIZE, &bytes))
        return false;
    const uint32_t width = number_in(bytes, 0, 1);
    const uint32_t height = number_in(bytes, 1, 1);
    trace(walk, offset_of(&bytes), STRING("stamp width=% height=%"), width, height, 0);
    const uint64_t pixels = saturating_multiply(width, height);
    return take(walk, room, pointer, HEAD_SIZE, saturating_multiply(pixels, tga_value_size(bits)),
                &bytes);
}

/*@ requires is_reader(room->body) && is_tga_header(*header);
    assigns FINDINGS(walk), room->used; */
static bool check_extension(struct walk *walk, struct room *room, struct pointer pointer,
                            const struct tga_header *header)
{
    struct reader area;
    if (!take(walk, room, pointer, 0, EXTENSION_SIZE, &area))
        return false;
    trace(walk, offset_of(&area), STRING("extension attributes-type=%"),
          number_in(area, AT_ATTRIBUTES_TYPE, 1), 0, 0);
    const struct pointer correction = pointer_in(area, AT_CORRECTION_TABLE);
    const struct pointer stamp = pointer_in(area, AT_STAMP);
    const struct pointer rows = pointer_in(area, AT_ROW_TABLE);
    if (correction.offset != 0 || number_in(area, AT_GAMMA_DENOMINATOR, 2) != 0)
        note_loss(walk, RLG_LOSS_PROFILE);

    if (correction.offset != 0 && !check_part(walk, room, correction, CORRECTION_TABLE_SIZE,
                                              STRING("colour-correction size=%")))
        return false;
    if (stamp.offset != 0 && !check_stamp(walk, room, stamp, header->bits))
        return false;
    return rows.offset == 0 ||
           check_part(walk, room, rows, UINT64_C(4) * header->height, STRING("row-table size=%"));
}

//@ requires is_reader(room->body); assigns FINDINGS(walk), room->used;
static bool check_directory(struct walk *walk, struct room *room, struct pointer pointer)
{
    struct reader entries;
    if (!take(walk, room, pointer, 0, HEAD_SIZE, &entries))
        return false;
    const uint32_t count = number_in(entries, 0, HEAD_SIZE);
    trace(walk, offset_of(&entries), STRING("developer-directory entries=%"), count, 0, 0);
    if (!take(walk, room, pointer, HEAD_SIZE, (uint64_t)count * ENTRY_SIZE, &entries))
        return false;
    struct reader entry;
    /*@ loop invariant is_reader(entries);
        loop assigns FINDINGS(walk), room->used, entries.at, entry;
        loop variant entries.end - entries.at; */
    while (read_child(&entries, ENTRY_SIZE, &entry)) {
        const uint32_t size = number_in(entry, AT_ENTRY_SIZE, 4);
        if (size > 0 && !check_part(walk, room, pointer_in(entry, AT_ENTRY_OFFSET), size,
                                    STRING("developer-field size=%")))
            return false;
    }
    return true;
}

/* Order and overlap are not judged, so only the sum of the sizes can show bytes to be unused. */
/*@ requires is_reader(body) && is_tga_header(*header);
    assigns FINDINGS(walk); */
static void check_room(struct walk *walk, const struct tga_header *header, struct tga_footer footer,
                       struct reader body)
{
    const size_t start = offset_of(&body);
    const size_t size = remaining(&body);
    const struct pointer extension = {footer.extension, size_of(&body)};
    const struct pointer directory = {footer.directory, (uint64_t)size_of(&body) + 4};
    struct room room = {body, 0};
    count_unchecked(walk, UNCHECKED_METADATA, start, size);
    note_loss(walk, RLG_LOSS_METADATA);
    if (extension.offset != 0 && !check_extension(walk, &room, extension, header))
        return;
    if (directory.offset != 0 && !check_directory(walk, &room, directory))
        return;
    if (room.used < size)
        report_span(walk, RLG_UNUSED_BYTES, start, size - room.used);
}

void rlg_tga_check_end(struct walk *walk, struct tga_header header, struct tga_footer footer,
                       struct reader body)
{
    if (!footer.is_present) {
        report_trailing(walk, body);
        return;
    }
    if (tga_names_parts(footer))
        check_room(walk, &header, footer, body);
    else
        report_rest(walk, RLG_UNUSED_BYTES, body);
    map_span(walk, PART_FOOTER, size_of(&body), FOOTER_SIZE);
    trace(walk, size_of(&body), STRING("footer extension=% developer-directory=%"),
          footer.extension, footer.directory, 0);
}
