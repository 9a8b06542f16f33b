#include "core/sink.h"

#include "core/limits.h"

enum {
    LEAST_CAPACITY = 4096
};

/*@ requires sink->grow != \null;
    assigns OUTPUT;
    ensures \result != \null ==> size < 1 << 60 && is_output(\result, size); */
static uint8_t *call_grow(const struct sink *sink, size_t size)
{
    return sink->grow(sink->grow_user, size);
}

bool rlg_sink_grow(struct sink *sink)
{
    if (sink->grow == NULL || sink->length > sink->limit) {
        sink->grow = NULL;
        return false;
    }
    /* Doubling keeps the bytes that are copied in proportion to the file. */
    const uint64_t wanted = saturating_add(saturating_multiply(2, sink->length), LEAST_CAPACITY);
    const size_t capacity = saturating_size(min_u64(wanted, sink->limit));
    uint8_t *bytes = call_grow(sink, capacity);
    if (bytes == NULL) {
        sink->grow = NULL;
        sink->is_out_of_memory = true;
        return false;
    }
    sink->bytes = bytes;
    sink->capacity = capacity;
    return sink_holds_all(sink);
}

/* This can halt the walk and add a finding, which the proofs of the writers do not see. */
//@ assigns \nothing;
static bool ask_walk(const struct sink *sink, uint64_t pixels)
{
    return sink->walk == NULL || make_progress(sink->walk, pixels);
}

bool rlg_sink_may_go_on(struct sink *sink, uint64_t pixels)
{
    return sink->length <= sink->limit && !sink->is_out_of_memory && ask_walk(sink, pixels);
}
