#include "run/requests.h"

#include "system/io.h"

#include <errno.h>
#include <unistd.h>

static size_t read_standard_input(void *stream, void *bytes, size_t size)
{
    struct requests *requests = stream;
    const ssize_t count = read_some(STDIN_FILENO, bytes, size);
    if (count < 0)
        requests->error = errno;
    return count > 0 ? (size_t)count : 0;
}

void requests_open(struct requests *requests)
{
    *requests = (struct requests){.frames = {.read = read_standard_input, .stream = requests}};
}

bool requests_next(struct requests *requests, struct checker *checker)
{
    struct buffer *input = &checker->input;
    uint64_t length;
    if (!frames_read_length(&requests->frames, &length))
        return false;
    outcome_start(&checker->outcome, "-", 1);
    checker->outcome.size = length;
    if (!checker_reserve_input(checker, length))
        return frames_read_body(&requests->frames, NULL, length);
    input->size = (size_t)length;
    return frames_read_body(&requests->frames, (uint8_t *)input->data, length);
}

const char *requests_problem(const struct requests *requests)
{
    return requests->error != 0 ? strerror(requests->error) : requests->frames.problem;
}
