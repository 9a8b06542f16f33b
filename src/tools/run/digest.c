#include "run/digest.h"

#if RLG_SHA256
#include <nettle/sha2.h>
#include <nettle/version.h>
#endif

void add_digest(struct outcome *outcome, const struct buffer *input)
{
#if RLG_SHA256
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, input->size, (const uint8_t *)input->data);
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(&hash, outcome->sha256);
#else
    sha256_digest(&hash, sizeof outcome->sha256, outcome->sha256);
#endif
    outcome->has_sha256 = true;
#else
    (void)outcome;
    (void)input;
#endif
}
