/* Drawing: each tile is decoded into the workspace, and stretched from there over its cell. */
#include "rleguard/draw.h"

#include "api/tile.h"
#include "core/checked.h"
#include "formats/rle_dib/grid.h"
#include "formats/rle_dib/rle_dib.h"

struct drawing {
    struct grid grid;
    uint64_t tile_bytes; /* enough for any one tile */
};

static bool can_draw(const rlg_context *context, uint32_t dpi)
{
    return context != NULL && context->stage == STAGE_IMAGE && context->walk.image.tile == 0 &&
           dpi <= RLG_MAX_DPI;
}

/* Lays the picture out at its natural size. Only an RLE-DIB has more than one tile. */
static struct drawing lay_out(const rlg_context *context, uint32_t dpi)
{
    const rlg_image *image = &context->walk.image;
    struct drawing drawing = {.grid.tile_type = image->tile_type};
    rlg_grid_add_tile(&drawing.grid, 0, image->width, image->height);
    uint64_t pixels = (uint64_t)image->width * image->height;
    for (uint32_t tile = 1; tile < tile_count(image->tile_type); tile++) {
        const struct tile_size size = rlg_rle_dib_tile_size(&context->state.rle_dib, tile);
        rlg_grid_add_tile(&drawing.grid, tile, size.width, size.height);
        pixels = max_size((size_t)pixels, (size_t)size.width * size.height);
    }
    /* The later tiles are not checked yet. One over the limit will not be decoded. */
    pixels = min_u64(pixels, context->walk.options.value[RLG_MAX_PIXELS]);
    drawing.tile_bytes = saturating_multiply(4, pixels);
    rlg_scale_axis(&drawing.grid.across, image->dpi, dpi);
    rlg_scale_axis(&drawing.grid.down, image->dpi, dpi);
    return drawing;
}

static uint64_t workspace_for(const struct walk *walk, const struct drawing *drawing)
{
    return saturating_add(tile_offset(&walk->workspace), drawing->tile_bytes);
}

/*
 * Checks the drawing's size, and adds it to the file's total in place of any size that this picture
 * was measured at before. So a walk that only measures ends as one that draws does.
 */
static bool charge_for_target(rlg_context *context, uint32_t width, uint32_t height)
{
    struct walk *walk = &context->walk;
    if (context->images_at_target == walk->report.images)
        walk->pixel_cost = context->cost_without_target;
    context->images_at_target = walk->report.images;
    context->cost_without_target = walk->pixel_cost;

    const uint64_t pixels = (uint64_t)width * height;
    if (!rlg_within_limits(walk, walk->image.offset, width, height, pixels))
        return false;
    rlg_charge_pixels(walk, pixels);
    return true;
}

/* Ends the walk, after a finding that the picture cannot be drawn. */
static rlg_result refuse(rlg_context *context)
{
    const rlg_image *none;
    context->walk.halted = true;
    context->stage = STAGE_BETWEEN;
    return rlg_next_image(context, &none);
}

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

static enum blending blending_for(const struct walk *walk, uint32_t flags)
{
    if (!(flags & RLG_DRAW_BLEND))
        return BLEND_REPLACE;
    return walk->options.value[RLG_STRAIGHT_ALPHA] ? BLEND_OVER_STRAIGHT : BLEND_OVER_PREMULTIPLIED;
}

/* Draws every cell, even those whose tiles the file lacks. */
static void draw_tiles(rlg_context *context, const struct drawing *drawing,
                       const struct surface *target, enum blending blending)
{
    bool present = true;
    for (uint32_t tile = 0; tile < tile_count(drawing->grid.tile_type); tile++) {
        const struct surface cell = rlg_grid_cell(&drawing->grid, target, tile);
        if (tile > 0)
            present = present && !context->walk.halted && rlg_next_in_picture(context);
        struct surface pixels = {0};
        if (present)
            rlg_decode_tile(context, target->layout, &pixels);
        rlg_stretch(&context->walk, &cell, &pixels, blending);
    }
}

rlg_result rlg_draw(rlg_context *context, uint32_t dpi, uint32_t width, uint32_t height,
                    uint32_t flags, rlg_layout layout, void *pixels, size_t size, ptrdiff_t stride)
{
    struct surface target;
    uint64_t needed;
    if (!can_draw(context, dpi) || flags > RLG_DRAW_BLEND ||
        (layout != RLG_RGBA8 && layout != RLG_BGRA8) ||
        !rlg_surface_init(&target, width, height, layout, pixels, size, stride, &needed))
        return RLG_MISUSE;

    struct walk *walk = &context->walk;
    struct drawing drawing = lay_out(context, dpi);
    const enum blending blending = blending_for(walk, flags);
    if (!charge_for_target(context, width, height) || !has_room(walk, needed, size) ||
        !has_room(walk, workspace_for(walk, &drawing), walk->workspace.size)) {
        rlg_stretch(walk, &target, &(struct surface){0}, blending);
        return refuse(context);
    }

    const uint64_t faults = context->faults_before_image;
    rlg_fit_axis(&drawing.grid.across, width);
    rlg_fit_axis(&drawing.grid.down, height);
    draw_tiles(context, &drawing, &target, blending);
    return walk->faults == faults ? RLG_OK : RLG_FAILED;
}
