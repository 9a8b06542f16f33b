/* rlg_fix takes trailing data out of a TGA, and the gap before a footer that names no parts. */
#include "formats/edits.h"
#include "formats/tga/packets.h"
#include "formats/tga/tga.h"

/* If the header's size is too small, the last packet is clipped, or another row follows. */
static bool may_go_on(const struct walk *walk, const struct tga *tga)
{
    struct reader rest = tga->body;
    struct tga_packet packet;
    for (size_t x = 0; x < tga->header.width; x += packet.count) {
        if (!tga_read_packet(&rest, &tga->header, tga_value_size(tga->header.bits), &packet))
            return was_found(walk, RLG_RUN_CLIPPED);
    }
    return true;
}

void rlg_tga_plan_fix(const struct walk *walk, const struct tga *state, struct original file,
                      struct edits *edits)
{
    if (may_go_on(walk, state) || tga_names_parts(state->footer))
        return;
    if (state->footer.is_present)
        cut_span(edits, offset_of(&state->body), size_of(&state->body));
    else if (!rlg_tga_has_footer(reader_of(file.data, file.end))) /* Pixels may spell one. */
        cut_span(edits, file.end, file.size);
}
