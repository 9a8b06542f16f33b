#include "text/frames.h"

#include <string.h>

enum {
    MAX_DIGITS = 20 /* as many as UINT64_MAX has */
};

static bool refuse(struct frames *frames, const char *problem)
{
    frames->problem = problem;
    return false;
}

/* Returns how many bytes of the chunk are unused, which is 0 only at the end of the stream. */
static size_t fill_chunk(struct frames *frames)
{
    if (frames->chunk_used == frames->chunk_size) {
        frames->chunk_size = frames->read(frames->stream, frames->chunk, sizeof frames->chunk);
        frames->chunk_used = 0;
    }
    return frames->chunk_size - frames->chunk_used;
}

bool frames_read_length(struct frames *frames, uint64_t *length)
{
    *length = 0;
    for (unsigned digits = 0;; digits++) {
        if (fill_chunk(frames) == 0)
            return refuse(frames, digits > 0 ? "the input ends inside a length" : NULL);
        const uint8_t byte = frames->chunk[frames->chunk_used++];
        if (byte == '\n' && digits > 0)
            return true;
        if (byte < '0' || byte > '9')
            return refuse(frames, "a request must start with a decimal length and a newline");
        const unsigned digit = (unsigned)(byte - '0');
        if (digits == MAX_DIGITS || *length > (UINT64_MAX - digit) / 10)
            return refuse(frames, "a length has too many digits");
        *length = *length * 10 + digit;
    }
}

/* Takes up to `wanted` bytes, and returns their number. `bytes` may be NULL. */
static size_t take(struct frames *frames, uint8_t *bytes, uint64_t wanted)
{
    /* The bulk of a large request goes straight to its place. */
    if (bytes != NULL && frames->chunk_used == frames->chunk_size && wanted >= sizeof frames->chunk)
        return frames->read(frames->stream, bytes, (size_t)wanted);
    const size_t unused = fill_chunk(frames);
    const size_t count = unused < wanted ? unused : (size_t)wanted;
    if (bytes != NULL)
        memcpy(bytes, frames->chunk + frames->chunk_used, count);
    frames->chunk_used += count;
    return count;
}

bool frames_read_body(struct frames *frames, uint8_t *bytes, uint64_t length)
{
    for (uint64_t done = 0; done < length;) {
        const size_t count = take(frames, bytes != NULL ? bytes + done : NULL, length - done);
        if (count == 0)
            return refuse(frames, "the input ends inside a request");
        done += count;
    }
    return true;
}
