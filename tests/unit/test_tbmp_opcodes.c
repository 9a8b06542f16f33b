/* tBMP: what the proofs assume of the table of opcodes. */
#include "formats/tbmp/opcodes.h"
#include "support/check.h"

/* This is the predicate is_set_2. */
static void each_opcode_keeps_the_contract_of_the_table(void **state)
{
    (void)state;
    const struct set_2_table *table = rlg_tbmp_set_2();
    for (size_t opcode = 0; opcode < 256; opcode++) {
        const struct operation *operation = set_2_operation(table, opcode);
        assert_in_range(set_2_size(table, opcode), 0, 3);
        assert_in_range(operation->length, 0, TBMP_LONGEST_COPY);
        assert_in_range(operation->distance_base, 0, TBMP_MAX_DISTANCE - 255);
        if (operation->kind == SET_2_COPY)
            assert_in_range(operation->count, 0, TBMP_LONGEST_COPY);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_opcode_keeps_the_contract_of_the_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
