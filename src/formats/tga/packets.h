/* Reading a TGA's pixel data, for the checks and the painter alike. */
#ifndef RLG_FORMATS_TGA_PACKETS_H
#define RLG_FORMATS_TGA_PACKETS_H

#include "formats/tga/header.h"

enum {
    TGA_RUN_BIT = 128,
    TGA_LONGEST_PACKET = 128, /* in pixels */
};

/* In a file that is not run-length coded, each row counts as one packet that is not a run. */
struct tga_packet {
    const uint8_t *values;
    size_t count; /* of pixels */
    bool is_run;  /* one value stands for them all */
};

/*@ // This is count * size, in a form that provers find easy.
    logic integer tga_bytes(integer count, integer size) =
        size == 1 ? count : size == 2 ? 2 * count : size == 3 ? 3 * count : 4 * count;

    predicate is_tga_packet(struct tga_packet p, integer size) =
        1 <= p.count < 1 << 16 && readable(p.values, p.is_run ? size : tga_bytes(p.count, size)); */

/*@ requires count < 1 << 16 && 1 <= size <= 4;
    assigns \nothing;
    ensures \result == tga_bytes(count, size); */
static ALWAYS_INLINE size_t tga_size_of_values(size_t count, size_t size)
{
    return count * size;
}

/* Each value has `size` bytes. If the packet is not whole, neither `data` nor `packet` changes. */
/*@ requires is_reader(*data) && is_tga_header(*header) && header->width > 0 && 1 <= size <= 4;
    assigns data->at, *packet;
    ensures is_reader(*data) && data->at >= \old(data->at);
    ensures \result ==> data->at > \old(data->at) && is_tga_packet(*packet, size);
    ensures !\result ==> packet->count == \old(packet->count); */
static ALWAYS_INLINE MUST_USE bool tga_read_packet(struct reader *data,
                                                   const struct tga_header *header, size_t size,
                                                   struct tga_packet *packet)
{
    struct reader ahead = *data;
    size_t count = header->width;
    bool is_run = false;
    if (header->is_run_length) {
        uint32_t head;
        if (!read_le(&ahead, 1, &head))
            return false;
        count = head % TGA_RUN_BIT + 1;
        is_run = head >= TGA_RUN_BIT;
    }
    const uint8_t *values;
    if (!read_bytes(&ahead, tga_size_of_values(is_run ? 1 : count, size), &values))
        return false;
    *packet = (struct tga_packet){values, count, is_run};
    return skip(data, offset_of(&ahead) - offset_of(data));
}

/* Checks the pixel data, and moves `data` past it. False if it is not whole, or after a cancel. */
/*@ requires APART(walk, data) && is_tga_header(header) && is_reader(*data);
    assigns FINDINGS(walk), walk->halted, data->at;
    ensures is_reader(*data); */
bool rlg_tga_check_packets(struct walk *walk, struct tga_header header, struct reader *data);

#endif
