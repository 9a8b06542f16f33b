/* The inside of an encoder, for the calls that write files. */
#ifndef RLG_API_ENCODER_H
#define RLG_API_ENCODER_H

#include "api/cleaners.h"
#include "api/context.h"
#include "rleguard/encode.h"

struct rlg_encoder {
    uint64_t option[RLG_MAX_OUTPUT_BYTES + 1];
    rlg_grow_function *grow;
    void *grow_user;
    uint32_t losses; /* of the last clean copy */
    union {
        union cleaner_state cleaner;
        rlg_context verifier; /* validates a clean copy, once that is written */
    } writer;
};

/* The sink for a call's output, under the encoder's options. `walk` may be NULL. */
/*@ requires capacity < 1 << 60 && is_output(file, capacity);
    assigns \nothing;
    ensures is_sink(\result); */
static inline struct sink sink_for(const rlg_encoder *encoder, uint8_t *file, size_t capacity,
                                   struct walk *walk)
{
    struct sink sink = sink_of(file, capacity);
    sink.limit = encoder->option[RLG_MAX_OUTPUT_BYTES];
    sink.grow = encoder->grow;
    sink.grow_user = encoder->grow_user;
    sink.walk = walk;
    return sink;
}

/*
 * Whether the sink holds a whole file, after the walk has ended. If not, a finding says why, and
 * the verdict follows it. Sets `*length` as encode.h says.
 */
/*@ requires \valid(length);
    assigns FINDINGS(walk), walk->report.verdict, *length;
    ensures \result ==> sink->length <= sink->capacity; */
MUST_USE bool rlg_check_written(struct walk *walk, const struct sink *sink, size_t *length);

/*
 * Walks an open file to its end, and has the cleaner write each image. Once the sink has stopped,
 * the rest is only validated.
 */
/*@ PROVED_FOR(is_plain(context->walk));
    requires is_walking(*context) && context->stage == STAGE_BETWEEN;
    requires context->outer == RLG_FORMAT_UNKNOWN && lends_output(context->walk.workspace);
    requires APART(cleaner, cleaning) && is_cleaning(*cleaning);
    assigns PROGRESS(context), WORKSPACE(context), *cleaner, *cleaning;
    ensures is_sink(cleaning->sink) && context->stage == STAGE_ENDED; */
void rlg_write_copy(rlg_context *context, union cleaner_state *cleaner, struct cleaning *cleaning);

/* Clears `*length` even if an argument is wrong, so that no old length passes for a new one. */
/*@ requires \valid(length);
    assigns *length;
    ensures \result ==> file != \null || capacity == 0; */
static inline bool check_output(const rlg_encoder *encoder, const uint8_t *file, size_t capacity,
                                size_t *length)
{
    if (length == NULL)
        return false;
    *length = 0;
    return encoder != NULL && (file != NULL || capacity == 0);
}

/* The encoder is the caller's memory, so its guards must not stay poisoned when a call returns. */
//@ assigns \nothing;
static inline void unpoison_writer(rlg_encoder *encoder)
{
    UNPOISON(&encoder->writer, sizeof encoder->writer);
}

#endif
