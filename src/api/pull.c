/* The pull loop: it drives an archive for members, and a walker for the images of each. */
#include "api/context.h"

/* Vector code is not proved, so only decoding uses it unless the caller asks for more. */
/*@ assigns \nothing;
    ensures \result ==> context->cpu_has_avx2 && context->walk.options.value[RLG_PLAIN_CODE] == 0;
    ensures \result ==> painting || context->walk.options.value[RLG_VECTOR_CHECKS] != 0; */
static bool may_use_vectors(const rlg_context *context, bool painting)
{
    return context->cpu_has_avx2 && !context->walk.options.value[RLG_PLAIN_CODE] &&
           (painting || context->walk.options.value[RLG_VECTOR_CHECKS]);
}

void rlg_end_walk(rlg_context *context)
{
    if (context->stage != STAGE_ENDED) {
        rlg_flush_map(&context->walk, false);
        close_archive_step(context->outer, &context->walk, &context->archive_state);
        rlg_flush_map(&context->walk, false);
        rlg_check_unchecked(&context->walk);
    }
    context->stage = STAGE_ENDED;
    context->walk.workspace.needed = 0;
    context->walk.report.verdict = context->walk.verdict;
}

/*@ requires is_reader(input);
    assigns ANY_STEP((&context->walk)), context->picture, context->pictures, context->state;
    ensures context->picture != RLG_FORMAT_UNKNOWN ==>
        walker_is_open(context->picture, context->state); */
static bool open_picture(rlg_context *context, rlg_format format, struct reader input)
{
    context->pictures = 0;
    context->walk.workspace.needed = 0;
    context->walk.workspace.intact = false;
    MARK_UNINITIALISED(&context->state, state_size(format));
    POISON_AROUND(context->state, format);
    const bool opened = open_step(format, &context->walk, &context->state, input);
    UNPOISON_AROUND(context->state, format);
    context->picture = opened ? format : RLG_FORMAT_UNKNOWN;
    return opened;
}

/*@ requires is_reader(input);
    assigns ANY_STEP((&context->walk)), context->outer, context->archive_state;
    ensures archive_can_close(context->outer, context->archive_state);
    ensures \result ==> archive_is_open(context->outer, context->archive_state); */
static bool open_archive(rlg_context *context, rlg_format format, struct reader input)
{
    context->outer = format;
    MARK_UNINITIALISED(&context->archive_state, state_size(format));
    POISON_AROUND(context->archive_state, context->outer);
    const bool opened = open_archive_step(format, &context->walk, &context->archive_state, input);
    UNPOISON_AROUND(context->archive_state, context->outer);
    return opened;
}

/*@ requires is_reader(input) && context->stage == STAGE_BETWEEN;
    requires context->outer == context->picture == RLG_FORMAT_UNKNOWN;
    assigns ANY_STEP((&context->walk)), context->walk.report.format;
    assigns context->walk.options.value[RLG_ARCHIVES], context->outer, context->archive_state;
    assigns context->picture, context->pictures, context->state;
    ensures archive_can_close(context->outer, context->archive_state);
    ensures \result ==> is_walking(*context);
    ensures to_clean ==> context->outer == RLG_FORMAT_UNKNOWN; */
static bool open_file(rlg_context *context, struct reader input, bool to_clean)
{
    const uint64_t max_bytes = context->walk.options.value[RLG_MAX_BYTES];
    if (size_of(&input) > max_bytes)
        return halt(&context->walk, RLG_LIMIT_BYTES, 0, max_bytes, size_of(&input));
    /* For cleaning, archive-not-opened would give advice that does not help. */
    context->walk.options.value[RLG_ARCHIVES] |= to_clean;
    const rlg_format format = rlg_choose_format(&context->walk, input);
    if (format == RLG_FORMAT_UNKNOWN)
        return false;
    if (!is_archive(format))
        return open_picture(context, format, input);
    if (to_clean)
        return report_variant(&context->walk, 0, STRING("an archive, which cannot be cleaned"));
    return open_archive(context, format, input);
}

rlg_result rlg_open_for(rlg_context *context, const uint8_t *data, size_t size, bool to_clean)
{
    if (context == NULL)
        return RLG_MISUSE;
    /* Also after a wrong argument: the last file's verdict must not pass for this one's. */
    rlg_walk_start(&context->walk, &context->options, size);
    context->stage = STAGE_CLOSED;
    if (data == NULL && size > 0)
        return RLG_MISUSE;

    context->walk.avx2 = may_use_vectors(context, false);
    context->stage = STAGE_BETWEEN;
    context->outer = RLG_FORMAT_UNKNOWN;
    context->picture = RLG_FORMAT_UNKNOWN;
    context->members = 0;
    context->images_at_target = 0;
    static const uint8_t no_data[1];
    if (open_file(context, reader_of(data != NULL ? data : no_data, size), to_clean))
        return RLG_OK;
    rlg_end_walk(context);
    return RLG_FAILED;
}

/*@ requires size < 1 << 60 && (data != \null ==> readable((uint8_t *)data, size));
    assigns *context;
    ensures has_ended(*context) ||
        is_walking(*context) && (asks_for_plain(\old(*context)) ==> is_plain(context->walk));
    ensures same_workspace(\old(context->walk.workspace), context->walk.workspace); */
rlg_result rlg_open(rlg_context *context, const void *data, size_t size)
{
    return rlg_open_for(context, data, size, false);
}

/* False when no member is left. One that cannot be opened is a finding, and the walk goes on. */
/*@ requires is_walking(*context) && is_workspace(context->walk.workspace);
    requires context->stage == STAGE_BETWEEN;
    assigns ANY_STEP((&context->walk)), context->walk.member[..], WORKSPACE(context);
    assigns context->archive_state, context->members;
    assigns context->picture, context->pictures, context->state;
    ensures archive_can_close(context->outer, context->archive_state);
    ensures \result ==> context->outer != RLG_FORMAT_UNKNOWN;
    ensures \result ==> is_walking(*context) && context->members > \old(context->members); */
static bool next_member(rlg_context *context)
{
    struct member member;
    rlg_flush_map(&context->walk, false);
    context->walk.member[0] = '\0';
    if (context->outer == RLG_FORMAT_UNKNOWN)
        return false;
    POISON_AROUND(context->archive_state, context->outer);
    const bool found =
        member_step(context->outer, &context->walk, &context->archive_state, &member);
    UNPOISON_AROUND(context->archive_state, context->outer);
    if (!found)
        return false;
    const uint64_t limit = context->walk.options.value[RLG_MAX_IMAGES];
    if (context->members >= limit)
        return halt(&context->walk, RLG_LIMIT_IMAGES, offset_of(&member.bytes), limit,
                    saturating_add(limit, 1));
    context->members++;
    rlg_flush_map(&context->walk, true);
    map_rest(&context->walk, PART_MEMBER, member.bytes);
    open_picture(context, member.format, member.bytes);
    return true;
}

/*@ PROVED_FOR(is_plain(context->walk));
    requires is_walking(*context) && context->stage == STAGE_BETWEEN;
    requires context->picture != RLG_FORMAT_UNKNOWN;
    assigns ANY_STEP((&context->walk)), IMAGE((&context->walk));
    assigns context->stage, context->picture, context->state;
    assigns context->pictures, context->picture_number, context->faults_before_image;
    ensures is_walking(*context);
    ensures counted_image(\old(context->walk.report.images), context->walk, \result);
    ensures \result ==> context->picture == \old(context->picture) && context->stage == STAGE_IMAGE;
    ensures !\result ==>
        context->picture == RLG_FORMAT_UNKNOWN && context->stage == STAGE_BETWEEN; */
bool rlg_next_in_picture(rlg_context *context)
{
    context->faults_before_image = context->walk.faults;
    /* The limits tell an AVI's later frames by these two, which rlg_begin_image keeps. */
    context->walk.image.format = context->picture;
    context->walk.image.picture = context->pictures;
    POISON_AROUND(context->state, context->picture);
    const bool found = next_step(context->picture, &context->walk, &context->state);
    UNPOISON_AROUND(context->state, context->picture);
    if (!found) {
        context->picture = RLG_FORMAT_UNKNOWN;
        leave_image(&context->walk);
        return false;
    }
    if (context->walk.image.tile == 0) {
        context->picture_number = context->pictures;
        context->pictures = saturating_add(context->pictures, 1);
    }
    context->walk.image.picture = context->picture_number;
    context->walk.image.member = context->outer != RLG_FORMAT_UNKNOWN ? context->walk.member : NULL;
    context->stage = STAGE_IMAGE;
    return true;
}

/*@ PROVED_FOR(is_plain(context->walk));
    requires is_walking(*context) && context->stage == STAGE_IMAGE;
    requires out != \null ==>
        \valid(out) && is_surface(*out) && has_workspace(context->walk.workspace);
    assigns OUTPUT;
    assigns ANY_STEP((&context->walk)), context->walk.in_image, context->stage, context->state;
    ensures is_walking(*context) && context->stage == STAGE_BETWEEN; */
static void walk_image(rlg_context *context, const struct surface *out)
{
    POISON_AROUND(context->state, context->picture);
    image_step(context->picture, &context->walk, &context->state, out);
    end_image(context);
}

bool rlg_advance(rlg_context *context)
{
    if (context->stage == STAGE_IMAGE)
        walk_image(context, NULL);
    /*@ loop invariant context->stage == \at(context->stage, LoopEntry);
        loop invariant context->stage == STAGE_ENDED || is_walking(*context);
        loop invariant context->outer == RLG_FORMAT_UNKNOWN ==>
            context->picture \in {RLG_FORMAT_UNKNOWN, \at(context->picture, Pre)};
        loop invariant context->walk.report.images >= \at(context->walk.report.images, Pre);
        loop assigns PROGRESS(context), WORKSPACE(context);
        loop variant 2 * (UINT64_MAX - context->members) +
            (context->picture != RLG_FORMAT_UNKNOWN ? 1 : 0); */
    while (context->stage != STAGE_ENDED && !context->walk.halted) {
        if (context->picture == RLG_FORMAT_UNKNOWN) {
            if (!next_member(context))
                break;
        } else if (rlg_next_in_picture(context)) {
            return true;
        }
    }
    rlg_end_walk(context);
    return false;
}

/*@ PROVED_FOR(has_ended(*context) || is_plain(context->walk));
    requires is_workspace(context->walk.workspace) && (has_ended(*context) || is_walking(*context));
    requires \valid(image);
    assigns PROGRESS(context), WORKSPACE(context), *image;
    ensures has_ended(*context) || is_walking(*context); */
rlg_result rlg_next_image(rlg_context *context, const rlg_image **image)
{
    if (image == NULL)
        return RLG_MISUSE;
    *image = NULL;
    if (context == NULL || context->stage == STAGE_CLOSED)
        return RLG_MISUSE;
    if (!rlg_advance(context))
        return context->walk.verdict == RLG_VALID ? RLG_END : RLG_FAILED;
    *image = &context->walk.image;
    return RLG_OK;
}

//@ assigns \nothing; ensures \result ==> layout != RLG_INDEX8;
static bool is_colour(rlg_layout layout)
{
    return layout == RLG_RGBA8 || layout == RLG_BGRA8;
}

//@ assigns \nothing;
static bool has_layout(const rlg_image *image, rlg_layout layout)
{
    if (layout == RLG_INDEX8)
        return image->flags & RLG_IMAGE_INDEXED;
    if (layout == RLG_CHANNELS8)
        return image->format == RLG_FORMAT_RLE_DIB || image->format == RLG_FORMAT_RLE_DIB_2007;
    return is_colour(layout);
}

/* After a cancel the remaining rows are cleared, so that none is left premultiplied. */
//@ requires IS_COLOUR_SURFACE(out); assigns WALKING(walk), OUTPUT;
static void straighten_rows(struct walk *walk, const struct surface *out)
{
    uint32_t y = 0;
    //@ loop assigns y, WALKING(walk), OUTPUT; loop variant out->height - y;
    for (; y < out->height && make_progress(walk, out->width); y++) {
        const struct surface row = {surface_row(out, y), 0, out->width, 1, out->layout};
        rlg_straighten_alpha(&row);
    }
    rlg_clear_rows(out, y, out->height);
}

/*@ requires \valid(out) && \separated(out, pixels + (..));
    DECODES(context, pixels, size); assigns *out; */
static rlg_result decode(rlg_context *context, rlg_layout layout, uint8_t *pixels, size_t size,
                         ptrdiff_t stride, struct surface *out)
{
    if (context == NULL || context->stage != STAGE_IMAGE)
        return RLG_MISUSE;
    const rlg_image image = context->walk.image;
    uint64_t needed;
    if (!has_layout(&image, layout) ||
        !rlg_surface_init(out, image.width, image.height, layout, pixels, size, stride, &needed))
        return RLG_MISUSE;
    if (!has_room(&context->walk, needed, size) || !have_workspace(&context->walk, image.offset)) {
        rlg_clear_rows(out, 0, out->height);
        rlg_end_walk(context);
        return RLG_FAILED;
    }

    if (!context->walk.options.value[RLG_PLAIN_CODE])
        ask_cpu(context);
    context->walk.avx2 = may_use_vectors(context, needed > 0);
    walk_image(context, needed > 0 ? out : NULL);
    context->walk.avx2 = may_use_vectors(context, false);
    if (context->walk.options.value[RLG_STRAIGHT_ALPHA] &&
        (image.flags & RLG_IMAGE_PREMULTIPLIED) && is_colour(layout))
        straighten_rows(&context->walk, out);
    return context->walk.faults == context->faults_before_image ? RLG_OK : RLG_FAILED;
}

/*
 * The surface is declared here, outside the proofs. WP cannot rule out that a walker keeps a
 * pointer to it, and so could prove nothing of the context once it is gone.
 */
//@ DECODES(context, pixels, size);
rlg_result rlg_decode(rlg_context *context, rlg_layout layout, void *pixels, size_t size,
                      ptrdiff_t stride)
{
    struct surface out;
    return decode(context, layout, pixels, size, stride, &out);
}

/*@ PROVED_FOR(has_ended(*context) || is_plain(context->walk));
    requires is_workspace(context->walk.workspace) && (has_ended(*context) || is_walking(*context));
    assigns PROGRESS(context), WORKSPACE(context);
    ensures has_ended(*context); */
rlg_verdict rlg_finish(rlg_context *context)
{
    if (context == NULL || context->stage == STAGE_CLOSED)
        return RLG_NO_VERDICT;
    /*@ loop invariant context->stage == STAGE_ENDED ||
            is_walking(*context) && is_plain(context->walk);
        loop assigns PROGRESS(context), WORKSPACE(context);
        loop variant
            \max(0, context->walk.options.value[RLG_MAX_IMAGES] - context->walk.report.images); */
    while (rlg_advance(context)) {
    }
    return context->walk.verdict;
}

/*@ PROVED_FOR(asks_for_plain(*context));
    requires size < 1 << 60 && (data != \null ==> readable((uint8_t *)data, size));
    requires is_workspace(context->walk.workspace);
    assigns *context, WORKSPACE(context), OUTPUT; */
rlg_verdict rlg_validate(rlg_context *context, const void *data, size_t size)
{
    rlg_open(context, data, size);
    return rlg_finish(context);
}
