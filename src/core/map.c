#include "core/map.h"

#include "core/checked.h"

const char *rlg_region_kind_name(rlg_region_kind kind)
{
    static const char *const names[] = {NULL,      "header",    "palette", "pixels",
                                        "padding", "unchecked", "hidden"};
    return (unsigned)kind < COUNT_OF(names) ? names[kind] : NULL;
}

/* The proofs assume that the caller's function returns, and leaves the context alone. */
//@ requires \valid_read(walk); assigns \nothing;
static void call_map(const struct walk *walk)
{
#define ROW(part, kind, name) [part] = {RLG_REGION_##kind, name},
    static const struct {
        rlg_region_kind kind;
        const char *name;
    } parts[PARTS] = {UNCHECKED_PARTS(ROW) OTHER_PARTS(ROW)};
#undef ROW
    const struct waiting_region *waiting = &walk->tally.region;
    const rlg_region region = {.kind = parts[waiting->part].kind,
                               .offset = waiting->offset,
                               .length = waiting->length,
                               .image = waiting->image,
                               .name = parts[waiting->part].name,
                               .member = waiting->in_member ? walk->member : NULL};
    walk->options.map(walk->options.map_user, &region);
}

void rlg_flush_map(struct walk *walk, bool in_member)
{
    if (walk->tally.region.length > 0)
        call_map(walk);
    walk->tally.region.length = 0;
    walk->tally.region.in_member = in_member;
}

void rlg_add_region(struct walk *walk, enum part part, uint64_t offset, uint64_t length)
{
    if (length == 0)
        return;
    const struct waiting_region last = walk->tally.region;
    const uint64_t image = walk->in_image ? walk->image.index : RLG_NONE;
    if (part == last.part && image == last.image &&
        offset == saturating_add(last.offset, last.length)) {
        walk->tally.region.length = saturating_add(last.length, length);
        return;
    }
    rlg_flush_map(walk, last.in_member);
    walk->tally.region = (struct waiting_region){offset, length, image, part, last.in_member};
}
