/* Fixing: a walk shows what is wrong, the format plans the edits, and another walk judges them. */
#include "rleguard/fix.h"

#include "api/context.h"
#include "core/sink.h"
#include "formats/edits.h"

/*
 * Where the trailing data starts, or else `size`. Outside an archive there is one such finding at
 * most, so it is always kept. Zeros are no fault unless the policy makes them one.
 */
static size_t end_of_structures(const rlg_context *context, size_t size)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        if (finding->code == RLG_TRAILING_DATA ||
            (finding->code == RLG_ZERO_PADDING && finding->rejects))
            return (size_t)finding->offset;
    }
    return size;
}

/* An archive is left as it is. */
static struct edits plan_edits(const rlg_context *context, const uint8_t *data, size_t size)
{
    const struct original file = {data, size, end_of_structures(context, size)};
    struct edits edits = {0};
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (context->walk.report.format == RLG_FORMAT_##ID)                                            \
        rlg_##walker##_plan_fix(&context->walk, &context->state.id, file, &edits);
    FOR_PICTURES(ROW)
#undef ROW
    return edits;
}

static void write_edited(struct sink *sink, const struct edits *edits, const uint8_t *data,
                         size_t size)
{
    size_t at = 0;
    for (size_t i = 0; i < edits->splice_count; i++) {
        const struct splice splice = edits->splices[i];
        write_bytes(sink, data + at, splice.offset - at);
        write_zeros(sink, splice.added);
        at = splice.offset + splice.removed;
    }
    write_bytes(sink, data + at, size - at);
    for (size_t i = 0; i < edits->field_count; i++)
        sink_patch_le(sink, edits->fields[i].offset, 4, edits->fields[i].value);
}

/* The report's reason must be the error or the stop, not a harmless fault that came before it. */
static rlg_result fail_for_fault(rlg_context *context)
{
    struct walk *walk = &context->walk;
    size_t first = 0;
    while (rlg_code_row(walk->findings[first].finding.code)->verdict == RLG_VALID)
        first++;
    walk->reason = walk->findings[first].finding.code;
    walk->verdict = walk->report.verdict = rlg_code_row(walk->reason)->verdict;
    return RLG_FAILED;
}

rlg_result rlg_fix(rlg_context *context, const void *data, size_t size, void *file, size_t capacity,
                   size_t *length)
{
    if (length == NULL)
        return RLG_MISUSE;
    *length = 0;
    if ((file == NULL && capacity > 0) || rlg_validate(context, data, size) == RLG_NO_VERDICT)
        return RLG_MISUSE;
    struct walk *walk = &context->walk;
    if (walk->faults > 0)
        return fail_for_fault(context);

    const struct edits edits = plan_edits(context, data, size);
    const size_t written = edited_offset(&edits, size);
    if (file == NULL || written > capacity) {
        *length = written;
        report_expected(walk, RLG_BUFFER_TOO_SMALL, 0, written, capacity);
        return fail_for_fault(context);
    }

    struct sink sink = sink_of(file, capacity);
    write_edited(&sink, &edits, data, size);
    if (rlg_validate(context, file, written) == RLG_VALID) {
        *length = written;
        return RLG_OK;
    }
    for (size_t i = 0; i < walk->report.findings; i++) {
        rlg_finding *finding = &walk->findings[i].finding;
        finding->offset = original_offset(&edits, finding->offset);
    }
    return RLG_FAILED;
}
