/* The checks on a TGA's pixel data. */
#include "formats/tga/packets.h"

#include "core/limits.h"
#include "pixels/palette.h"

/* Whether some index lies outside the map. If none can, the values need not be read. */
//@ assigns \nothing;
static bool has_partial_map(const struct tga_header *header)
{
    return header->kind == TGA_MAPPED && (header->first > 0 || header->entries < PALETTE_ENTRIES);
}

/*@ requires is_tga_header(*header) && readable(indices, count);
    assigns FINDINGS(walk); */
static void check_indices(struct walk *walk, const struct tga_header *header, size_t offset,
                          const uint8_t *indices, size_t count)
{
    uint8_t least = UINT8_MAX;
    uint8_t greatest = 0;
    //@ loop assigns i, least, greatest; loop variant count - i;
    for (size_t i = 0; i < count; i++) {
        least = indices[i] < least ? indices[i] : least;
        greatest = indices[i] > greatest ? indices[i] : greatest;
    }
    const uint32_t end = header->first + header->entries;
    if (greatest >= end)
        report_expected(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, offset, end, greatest);
    else if (least < header->first)
        rlg_report_with_detail(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, offset, header->first, least,
                               STRING("index %a, but the map starts at %e"));
}

//@ requires \valid(walk) && \valid_read(header); assigns \nothing;
static void trace_packet(const struct walk *walk, const struct tga_header *header, size_t offset,
                         struct tga_packet packet)
{
    if (!header->is_run_length)
        trace(walk, offset, STRING("row y=%"), walk->row, 0, 0);
    else if (packet.is_run)
        trace(walk, offset, STRING("run count=%"), packet.count, 0, 0);
    else
        trace(walk, offset, STRING("literal count=%"), packet.count, 0, 0);
}

/* `rest` starts with a packet or a row that is not whole. */
/*@ requires is_tga_header(*header) && is_reader(rest);
    assigns FINDINGS(walk); */
static void report_truncated(struct walk *walk, const struct tga_header *header, struct reader rest)
{
    const size_t size = tga_value_size(header->bits);
    struct reader ahead = rest;
    uint32_t head;
    size_t needed = 1 + size;
    if (!header->is_run_length)
        needed = tga_size_of_values(header->width, size);
    else if (read_le(&ahead, 1, &head) && head < TGA_RUN_BIT)
        needed = 1 + tga_size_of_values(head + 1, size);
    report_expected(walk, RLG_PIXEL_DATA_TRUNCATED, offset_of(&rest), needed, remaining(&rest));
}

/* How far the packets have come. */
struct position {
    uint64_t left;  /* the picture's pixels that no packet has given yet */
    size_t x;       /* of the next pixel; a packet from an earlier row may have passed the width */
    size_t surplus; /* the bytes of the last packet that hold values past the picture's end */
};

/* For a packet that does not end in the row where it begins. */
/*@ requires is_tga_header(*header) && packet.count < 1 << 16;
    assigns FINDINGS(walk), position->surplus; */
static void check_long_packet(struct walk *walk, const struct tga_header *header, size_t offset,
                              struct tga_packet packet, struct position *position)
{
    if (saturating_add(position->x, position->left) > header->width)
        report(walk, RLG_PACKET_CROSSES_ROW, offset);
    if (packet.count <= position->left)
        return;
    report_expected(walk, RLG_RUN_CLIPPED, offset, position->left, packet.count);
    if (!packet.is_run)
        position->surplus =
            tga_size_of_values(packet.count - (size_t)position->left, tga_value_size(header->bits));
}

/* Checks the packets that begin in one row. Unless `is_careful`, it neither traces nor reads
 * values. */
/*@ requires is_tga_header(*header) && header->width > 0 && is_reader(*data);
    assigns FINDINGS(walk), data->at, *position;
    ensures is_reader(*data) && data->at >= \old(data->at); */
static ALWAYS_INLINE bool check_row(struct walk *walk, const struct tga_header *header,
                                    struct reader *data, struct position *position, bool is_careful)
{
    const size_t size = tga_value_size(header->bits);
    struct tga_packet packet;
    /*@ loop invariant is_reader(*data) && data->at >= \at(data->at, Pre);
        loop assigns FINDINGS(walk), data->at, *position, packet;
        loop variant data->end - data->at; */
    while (position->x < header->width) {
        const size_t offset = offset_of(data);
        if (!tga_read_packet(data, header, size, &packet)) {
            report_truncated(walk, header, *data);
            return false;
        }
        const size_t pixels = (size_t)min_u64(packet.count, position->left);
        if (is_careful) {
            trace_packet(walk, header, offset, packet);
            if (has_partial_map(header))
                check_indices(walk, header, offset, packet.values, packet.is_run ? 1 : pixels);
        }
        if (position->x + packet.count > header->width)
            check_long_packet(walk, header, offset, packet, position);
        position->x += packet.count;
        position->left -= pixels;
    }
    position->x -= header->width;
    return true;
}

bool rlg_tga_check_packets(struct walk *walk, struct tga_header header, struct reader *data)
{
    const bool is_careful = tracing(walk) || has_partial_map(&header);
    /* Rows without pixels have no bytes. */
    const uint32_t rows = header.width > 0 ? header.height : 0;
    struct reader rest = *data;
    struct position position = {tga_pixels(&header), 0, 0};
    bool is_whole = true;
    /*@ loop invariant is_reader(rest) && rest.at >= data->at;
        loop assigns FINDINGS(walk), walk->halted, y, is_whole, rest.at, position;
        loop variant rows - y; */
    for (uint32_t y = 0; is_whole && y < rows; y++) {
        walk->row = tga_row_from_top(&header, y);
        is_whole = make_progress(walk, header.width) &&
                   check_row(walk, &header, &rest, &position, is_careful);
    }
    walk->row = RLG_NONE;

    const size_t size = offset_of(&rest) - offset_of(data);
    const size_t surplus = min_size(position.surplus, size);
    map_span(walk, PART_PIXELS, offset_of(data), size - surplus);
    map_span(walk, PART_UNUSED, offset_of(&rest) - surplus, surplus);
    (void)!skip(data, size);
    return is_whole;
}
