/* The pull loop: it drives an archive for members, and a walker for the images of each. */
#include "api/context.h"

/* Poisons what a format's state leaves of its union, and the guard after the union. */
static void poison_rest(void *state, size_t union_size, rlg_format format)
{
    POISON((char *)state + state_size(format), union_size - state_size(format) + GUARD_SIZE);
}

/* Each call of a walker or an archive stands between one of the next two and unpoison_states. */
static void poison_walker_state(rlg_context *context, rlg_format format)
{
    POISON_GUARD(context->after_archive_state);
    poison_rest(&context->state, sizeof context->state, format);
}

static void poison_archive_state(rlg_context *context)
{
    POISON_GUARD(context->after_walk);
    poison_rest(&context->archive_state, sizeof context->archive_state, context->outer);
}

/* This also lifts the guards that the format has put after its own arrays. */
static void unpoison_states(rlg_context *context)
{
    char *const first = (char *)(&context->walk + 1);
    UNPOISON(first, (size_t)((char *)(context + 1) - first));
}

/* What is reported from here on belongs to no image. */
static void leave_image(struct walk *walk)
{
    walk->in_image = false;
    walk->row = RLG_NONE;
}

static void end_walk(rlg_context *context)
{
    if (context->stage != STAGE_ENDED) {
        close_archive_step(context->outer, &context->walk, &context->archive_state);
        rlg_check_unchecked(&context->walk);
    }
    context->stage = STAGE_ENDED;
    context->walk.workspace.needed = 0;
    context->walk.report.verdict = context->walk.verdict;
}

static bool open_picture(rlg_context *context, rlg_format format, struct reader input)
{
    context->pictures = 0;
    context->walk.workspace.needed = 0;
    context->walk.workspace.intact = false;
    MARK_UNINITIALISED(&context->state, state_size(format));
    poison_walker_state(context, format);
    const bool opened = open_step(format, &context->walk, &context->state, input);
    unpoison_states(context);
    context->picture = opened ? format : RLG_FORMAT_UNKNOWN;
    return opened;
}

static bool open_archive(rlg_context *context, rlg_format format, struct reader input)
{
    context->outer = format;
    MARK_UNINITIALISED(&context->archive_state, state_size(format));
    poison_archive_state(context);
    const bool opened = open_archive_step(format, &context->walk, &context->archive_state, input);
    unpoison_states(context);
    return opened;
}

static bool open_file(rlg_context *context, struct reader input, bool to_clean)
{
    struct walk *walk = &context->walk;
    const uint64_t max_bytes = walk->options.value[RLG_MAX_BYTES];
    if (size_of(&input) > max_bytes)
        return halt(walk, RLG_LIMIT_BYTES, 0, max_bytes, size_of(&input));
    /* For cleaning, archive-not-opened would give advice that does not help. */
    walk->options.value[RLG_ARCHIVES] |= to_clean;
    const rlg_format format = rlg_choose_format(walk, input);
    if (format == RLG_FORMAT_UNKNOWN)
        return false;
    if (!is_archive(format))
        return open_picture(context, format, input);
    if (to_clean)
        return report_variant(walk, 0, STRING("an archive, which cannot be cleaned"));
    return open_archive(context, format, input);
}

rlg_result rlg_open_for(rlg_context *context, const void *data, size_t size, bool to_clean)
{
    if (context == NULL)
        return RLG_MISUSE;
    /* Also after a wrong argument: the last file's verdict must not pass for this one's. */
    rlg_walk_start(&context->walk, &context->options, size);
    context->stage = STAGE_CLOSED;
    if (data == NULL && size > 0)
        return RLG_MISUSE;

    context->walk.avx2 = context->cpu_has_avx2 && !context->options.value[RLG_PLAIN_CODE];
    context->stage = STAGE_BETWEEN;
    context->outer = RLG_FORMAT_UNKNOWN;
    context->picture = RLG_FORMAT_UNKNOWN;
    context->members = 0;
    if (open_file(context, reader_of(data != NULL ? data : "", size), to_clean))
        return RLG_OK;
    end_walk(context);
    return RLG_FAILED;
}

rlg_result rlg_open(rlg_context *context, const void *data, size_t size)
{
    return rlg_open_for(context, data, size, false);
}

/* False when no member is left. One that cannot be opened is a finding, and the walk goes on. */
static bool next_member(rlg_context *context)
{
    struct walk *walk = &context->walk;
    struct member member;
    walk->member[0] = '\0';
    if (context->outer == RLG_FORMAT_UNKNOWN)
        return false;
    poison_archive_state(context);
    const bool found = member_step(context->outer, walk, &context->archive_state, &member);
    unpoison_states(context);
    if (!found)
        return false;
    const uint64_t limit = walk->options.value[RLG_MAX_IMAGES];
    if (++context->members > limit)
        return halt(walk, RLG_LIMIT_IMAGES, offset_of(&member.bytes), limit, context->members);
    open_picture(context, member.format, member.bytes);
    return true;
}

bool rlg_next_in_picture(rlg_context *context)
{
    struct walk *walk = &context->walk;
    context->faults_before_image = walk->faults;
    poison_walker_state(context, context->picture);
    const bool found = next_step(context->picture, walk, &context->state);
    unpoison_states(context);
    if (!found) {
        context->picture = RLG_FORMAT_UNKNOWN;
        leave_image(walk);
        return false;
    }
    rlg_image *image = &walk->image;
    image->format = context->picture;
    image->member = context->outer != RLG_FORMAT_UNKNOWN ? walk->member : NULL;
    context->pictures += image->tile == 0;
    image->picture = context->pictures - 1;
    context->stage = STAGE_IMAGE;
    return true;
}

static void end_image(rlg_context *context)
{
    unpoison_states(context);
    leave_image(&context->walk);
    context->stage = STAGE_BETWEEN;
}

static void walk_image(rlg_context *context, const struct surface *out)
{
    poison_walker_state(context, context->picture);
    image_step(context->picture, &context->walk, &context->state, out);
    end_image(context);
}

void rlg_clean_image(rlg_context *context, const struct cleaner *cleaner, struct cleaning *cleaning)
{
    poison_walker_state(context, context->picture);
    cleaner->image(&context->walk, &context->state, cleaning);
    end_image(context);
}

/* Moves to the next image, or else ends the walk. */
static bool advance(rlg_context *context)
{
    if (context->stage == STAGE_IMAGE)
        walk_image(context, NULL);
    while (context->stage != STAGE_ENDED && !context->walk.halted) {
        if (context->picture == RLG_FORMAT_UNKNOWN) {
            if (!next_member(context))
                break;
        } else if (rlg_next_in_picture(context)) {
            return true;
        }
    }
    end_walk(context);
    return false;
}

rlg_result rlg_next_image(rlg_context *context, const rlg_image **image)
{
    if (image == NULL)
        return RLG_MISUSE;
    *image = NULL;
    if (context == NULL || context->stage == STAGE_CLOSED)
        return RLG_MISUSE;
    if (!advance(context))
        return context->walk.verdict == RLG_VALID ? RLG_END : RLG_FAILED;
    *image = &context->walk.image;
    return RLG_OK;
}

static bool is_colour(rlg_layout layout)
{
    return layout == RLG_RGBA8 || layout == RLG_BGRA8;
}

static bool has_layout(const rlg_image *image, rlg_layout layout)
{
    if (layout == RLG_INDEX8)
        return image->flags & RLG_IMAGE_INDEXED;
    if (layout == RLG_CHANNELS8)
        return image->format == RLG_FORMAT_RLE_DIB || image->format == RLG_FORMAT_RLE_DIB_2007;
    return is_colour(layout);
}

rlg_result rlg_decode(rlg_context *context, rlg_layout layout, void *pixels, size_t size,
                      ptrdiff_t stride)
{
    if (context == NULL || context->stage != STAGE_IMAGE)
        return RLG_MISUSE;
    struct walk *walk = &context->walk;
    const rlg_image *image = &walk->image;
    struct surface out;
    uint64_t needed;
    if (!has_layout(image, layout) ||
        !rlg_surface_init(&out, image->width, image->height, layout, pixels, size, stride, &needed))
        return RLG_MISUSE;
    if (!has_room(walk, needed, size) || !have_workspace(walk, image->offset)) {
        rlg_clear_rows(&out, 0, out.height);
        end_walk(context);
        return RLG_FAILED;
    }

    walk_image(context, needed > 0 ? &out : NULL);
    if (walk->options.value[RLG_STRAIGHT_ALPHA] && (image->flags & RLG_IMAGE_PREMULTIPLIED) &&
        is_colour(layout))
        rlg_straighten_alpha(&out);
    return walk->faults == context->faults_before_image ? RLG_OK : RLG_FAILED;
}

rlg_verdict rlg_finish(rlg_context *context)
{
    if (context == NULL || context->stage == STAGE_CLOSED)
        return RLG_NO_VERDICT;
    while (advance(context)) {
    }
    return context->walk.verdict;
}

rlg_verdict rlg_validate(rlg_context *context, const void *data, size_t size)
{
    rlg_open(context, data, size);
    return rlg_finish(context);
}
