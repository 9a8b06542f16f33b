/* Drawing: each tile is decoded into the workspace, and stretched from there over its cell. */
#include "rleguard/draw.h"

#include "api/tile.h"
#include "core/checked.h"
#include "formats/rle_dib/grid.h"
#include "formats/rle_dib/rle_dib.h"

#ifdef __FRAMAC__
/* For contracts: what charge_for_target changes. */
#define CHARGE_FOR_TARGET(c)                                                                       \
    WALKING((&c->walk)), c->walk.pixel_cost, c->images_at_target, c->cost_without_target
#endif

struct drawing {
    struct grid grid;
    uint64_t tile_bytes; /* enough for any one tile */
};

/*@ assigns \nothing;
    ensures \result ==> context->stage == STAGE_IMAGE && dpi <= RLG_MAX_DPI; */
static bool can_draw(const rlg_context *context, uint32_t dpi)
{
    return context != NULL && context->stage == STAGE_IMAGE && context->walk.image.tile == 0 &&
           dpi <= RLG_MAX_DPI;
}

/* Lays the picture out at its natural size. Only an RLE-DIB has more than one tile. */
//@ requires dpi <= RLG_MAX_DPI; assigns \nothing;
static struct drawing lay_out(const rlg_context *context, uint32_t dpi)
{
    const rlg_image image = context->walk.image;
    struct grid grid = {.tile_type = image.tile_type};
    rlg_grid_add_tile(&grid, 0, image.width, image.height);
    uint64_t pixels = pixels_of_image(&context->walk);
    const uint32_t tiles = tile_count(image.tile_type);
    //@ loop assigns tile, pixels, grid.across, grid.down; loop variant tiles - tile;
    for (uint32_t tile = 1; tile < tiles; tile++) {
        const struct tile_size size = rlg_rle_dib_tile_size(&context->state.rle_dib, tile);
        rlg_grid_add_tile(&grid, tile, size.width, size.height);
        pixels =
            max_size((size_t)pixels, saturating_size(saturating_multiply(size.width, size.height)));
    }
    /* The later tiles are not checked yet. One over the limit will not be decoded. */
    pixels = min_u64(pixels, context->walk.options.value[RLG_MAX_PIXELS]);
    rlg_scale_axis(&grid.across, image.dpi, dpi);
    rlg_scale_axis(&grid.down, image.dpi, dpi);
    return (struct drawing){grid, saturating_multiply(4, pixels)};
}

//@ assigns \nothing;
static uint64_t workspace_for(const struct walk *walk, const struct drawing *drawing)
{
    return saturating_add(tile_offset(&walk->workspace), drawing->tile_bytes);
}

/*
 * Checks the drawing's size, and adds it to the file's total in place of any size that this picture
 * was measured at before. So a walk that only measures ends as one that draws does.
 */
//@ assigns CHARGE_FOR_TARGET(context);
static bool charge_for_target(rlg_context *context, uint32_t width, uint32_t height)
{
    if (context->images_at_target == context->walk.report.images)
        context->walk.pixel_cost = context->cost_without_target;
    context->images_at_target = context->walk.report.images;
    context->cost_without_target = context->walk.pixel_cost;

    const uint64_t pixels = saturating_multiply(width, height);
    if (!rlg_within_limits(&context->walk, context->walk.image.offset, width, height, pixels))
        return false;
    rlg_charge_pixels(&context->walk, pixels);
    return true;
}

/* Ends the walk, after a finding that the picture cannot be drawn. */
/*@ requires is_walking(*context);
    assigns PROGRESS(context);
    ensures has_ended(*context); */
static rlg_result refuse(rlg_context *context)
{
    context->walk.halted = true;
    rlg_end_walk(context);
    return RLG_FAILED;
}

/*@ requires has_ended(*context) || is_walking(*context);
    requires \valid(width) && \valid(height) && \valid(workspace_size);
    assigns PROGRESS(context), CHARGE_FOR_TARGET(context), *width, *height, *workspace_size;
    ensures has_ended(*context) || is_walking(*context); */
rlg_result rlg_measure_drawing(rlg_context *context, uint32_t dpi, uint32_t *width,
                               uint32_t *height, size_t *workspace_size)
{
    if (!can_draw(context, dpi) || width == NULL || height == NULL || workspace_size == NULL)
        return RLG_MISUSE;
    const struct drawing drawing = lay_out(context, dpi);
    if (*width == 0)
        *width = axis_length(&drawing.grid.across);
    if (*height == 0)
        *height = axis_length(&drawing.grid.down);
    *workspace_size = 0;
    if (!charge_for_target(context, *width, *height))
        return refuse(context);
    *workspace_size = saturating_size(workspace_for(&context->walk, &drawing));
    return RLG_OK;
}

//@ assigns \nothing;
static enum blending blending_for(const struct walk *walk, uint32_t flags)
{
    if (!(flags & RLG_DRAW_BLEND))
        return BLEND_REPLACE;
    return walk->options.value[RLG_STRAIGHT_ALPHA] ? BLEND_OVER_STRAIGHT : BLEND_OVER_PREMULTIPLIED;
}

/* Draws every cell, even those whose tiles the file lacks. */
/*@ PROVED_FOR(decodes_plainly(context->walk));
    requires lends_output(context->walk.workspace) && is_walking(*context);
    requires IS_COLOUR_SURFACE(target);
    assigns PROGRESS(context), context->walk.avx2;
    ensures decodes_plainly(context->walk) && (has_ended(*context) || is_walking(*context)); */
static void draw_tiles(rlg_context *context, const struct grid *grid, const struct surface *target,
                       enum blending blending)
{
    const uint32_t tiles = tile_count(grid->tile_type);
    /*@ loop invariant decodes_plainly(context->walk);
        loop invariant has_ended(*context) || is_walking(*context);
        loop assigns PROGRESS(context), context->walk.avx2, tile;
        loop variant tiles - tile; */
    for (uint32_t tile = 0; tile < tiles; tile++) {
        /* The walk is at the first tile already. It leaves the picture when no tile is left. */
        if (context->stage == STAGE_BETWEEN && context->picture != RLG_FORMAT_UNKNOWN &&
            !context->walk.halted)
            (void)!rlg_next_in_picture(context);
        struct surface pixels = {.layout = target->layout};
        if (context->stage == STAGE_IMAGE)
            rlg_decode_tile(context, target->layout, &pixels);
        const struct surface cell = rlg_grid_cell(grid, target, tile);
        rlg_stretch(&context->walk, &cell, &pixels, blending);
    }
}

//@ DECODES(context, pixels, size); assigns CHARGE_FOR_TARGET(context);
rlg_result rlg_draw(rlg_context *context, uint32_t dpi, uint32_t width, uint32_t height,
                    uint32_t flags, rlg_layout layout, void *pixels, size_t size, ptrdiff_t stride)
{
    struct surface target;
    uint64_t needed;
    if (!can_draw(context, dpi) || flags > RLG_DRAW_BLEND ||
        (layout != RLG_RGBA8 && layout != RLG_BGRA8) ||
        !rlg_surface_init(&target, width, height, layout, pixels, size, stride, &needed))
        return RLG_MISUSE;

    struct drawing drawing = lay_out(context, dpi);
    const enum blending blending = blending_for(&context->walk, flags);
    const uint64_t workspace = workspace_for(&context->walk, &drawing);
    if (!charge_for_target(context, width, height) || !has_room(&context->walk, needed, size) ||
        !has_room(&context->walk, workspace, context->walk.workspace.size)) {
        const struct surface no_tile = {.layout = layout};
        rlg_stretch(&context->walk, &target, &no_tile, blending);
        return refuse(context);
    }

    const uint64_t faults = context->faults_before_image;
    rlg_fit_axis(&drawing.grid.across, width);
    rlg_fit_axis(&drawing.grid.down, height);
    draw_tiles(context, &drawing.grid, &target, blending);
    return context->walk.faults == faults ? RLG_OK : RLG_FAILED;
}
