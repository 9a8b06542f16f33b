/* The fast loops at the greatest widths, and with their longest instructions at the input's end. */
#include "support/microsoft_check.h"
#include "tbmp/writer.h"

enum {
    WIDEST = 65535,
    LONGEST_RUN = 255,
    FOLLOWING = 100, /* bytes after a token, so that the fast loop meets it */
};

/* The run's last column does not fit into 16 bits. */
static void a_run_that_passes_the_widest_row_is_an_error(void **state)
{
    (void)state;
    static const uint8_t indices[LONGEST_RUN];
    for (uint32_t kind = 0; kind < 4; kind++) {
        const struct dib dib = {.width = WIDEST, .height = 1, .bits = kind % 2 ? 4 : 8};
        struct bytes tokens = {0};
        for (size_t x = 0; x < WIDEST; x += LONGEST_RUN)
            PUT(&tokens, LONGEST_RUN, 1);
        const size_t run = BMP_PALETTE + ((size_t)4 << dib.bits) + tokens.size;
        if (kind < 2)
            PUT(&tokens, LONGEST_RUN, 1);
        else
            put_absolute(&tokens, dib.bits, LONGEST_RUN, indices);
        put_repeated(&tokens, 1, FOLLOWING);
        check_held(bmp_file(dib, tokens));
        assert_finding(RLG_RUN_PAST_ROW_END, run);
        free_bytes(&tokens);
    }
}

/* The bitmap has room for much more, so only the input's end can stop the fast loop. */
static void the_longest_tbmp_group_may_be_cut_anywhere(void **state)
{
    (void)state;
    struct tbmp_model model = {.seed = 1};
    fill_tbmp_model(&model, 1024);
    const size_t first_copy = TBMP_AT_STREAM + model.instructions.size + 1;
    PUT(&model.instructions, TBMP_GROUP + 63);
    for (unsigned i = 0; i < 63; i++)
        PUT(&model.instructions, 0xFC, 0xFB, 0xFF, (uint8_t)i);
    struct bytes file = packed_tbmp(128, 64, 128, &model.instructions);
    for (size_t kept = 0; kept < (size_t)63 * 4; kept++) {
        check(&(struct bytes){file.data, first_copy + kept, 0});
        assert_only_finding(RLG_BITMAP_TRUNCATED, first_copy + kept / 4 * 4);
    }
    free_bytes(&file);
    free_tbmp_model(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_run_that_passes_the_widest_row_is_an_error),
        TEST(the_longest_tbmp_group_may_be_cut_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
