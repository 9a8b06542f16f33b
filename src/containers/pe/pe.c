/* Hands out a PE file's members, and accounts for the work that they take and the bytes they leave.
 */
#include "containers/pe/pe.h"

static uint64_t file_size(const struct pe *pe)
{
    return size_of(&pe->sections.file);
}

static void poison_guards(struct pe *pe)
{
    (void)pe;
    POISON_GUARD(pe->after_spans);
    POISON_GUARD(pe->sections.after_warned);
    POISON_GUARD(pe->seen.after_filter);
}

bool rlg_pe_open(struct walk *walk, struct pe *pe, struct reader input)
{
    poison_guards(pe);
    pe->in_member = false;
    pe->span_count = 0;
    walk->report.unchecked_bytes = size_of(&input);
    struct pointer root;
    if (!rlg_pe_read_headers(walk, input, &pe->sections, &root) ||
        !rlg_pe_open_tree(walk, &pe->sections, root, &pe->tree))
        return false;
    rlg_pe_forget_paths(&pe->seen, &pe->tree);
    return true;
}

/*
 * Joins the sorted spans that overlap or have at most `gap` bytes between them. Bytes that two
 * spans share are taken off the later one's checked bytes, so that the sum is never too high.
 */
static void join_spans(struct spans *spans, uint64_t gap)
{
    const size_t count = spans->count;
    struct span joined = get_span(spans, 0);
    spans->count = 0;
    for (size_t i = 1; i < count; i++) {
        const struct span span = get_span(spans, i);
        if (span.start > saturating_add(joined.end, gap)) {
            add_span(spans, joined);
            joined = span;
            continue;
        }
        const uint64_t shared = span.end - span.start - cover(&joined.end, span);
        joined.checked += span.checked - min_u64(span.checked, shared);
    }
    add_span(spans, joined);
}

/*
 * Leaves at most `count` spans, by joining the nearest. That loses nothing unless a later member
 * lies in a gap that was closed, and it then counts as unchecked.
 */
static void reduce_spans(struct pe *pe, size_t count)
{
    struct spans spans = {(uint8_t *)pe->spans, pe->span_count};
    rlg_sort_spans(&spans);
    for (uint64_t gap = 0; spans.count > count; gap = 2 * gap + 7)
        join_spans(&spans, gap);
    pe->span_count = spans.count;
}

static void begin_member(struct walk *walk, struct pe *pe, struct reader bytes)
{
    pe->in_member = true;
    pe->member = bytes;
    pe->work_due = saturating_add(walk->report.work, size_of(&bytes));
    /* The member's walker adds what it does not judge. */
    walk->report.unchecked_bytes = file_size(pe) - size_of(&bytes);
    rlg_pe_name_member(walk, &pe->tree.path);
}

static void end_member(const struct walk *walk, struct pe *pe)
{
    if (pe->span_count == PE_SPANS)
        reduce_spans(pe, PE_SPANS / 2);
    const uint64_t start = start_of(&pe->member);
    const uint64_t unchecked = min_u64(walk->report.unchecked_bytes, file_size(pe));
    pe->spans[pe->span_count++] = (struct span){
        .start = start, .end = start + size_of(&pe->member), .checked = file_size(pe) - unchecked};
    pe->in_member = false;
}

bool rlg_pe_next(struct walk *walk, struct pe *pe, struct member *member)
{
    poison_guards(pe);
    if (pe->in_member) {
        end_member(walk, pe);
        /* Each visit costs all of a member's bytes. Its walker has paid for those that it read. */
        if (walk->report.work < pe->work_due &&
            !charge_work(walk, start_of(&pe->member), pe->work_due - walk->report.work))
            return false;
    }
    while (rlg_pe_next_member(walk, &pe->sections, &pe->tree, NULL, member)) {
        if (rlg_pe_add_path(walk, &pe->sections, &pe->seen, &pe->tree)) {
            begin_member(walk, pe, member->bytes);
            return true;
        }
        if (walk->halted || !charge_work(walk, offset_of(&member->bytes), size_of(&member->bytes)))
            return false;
    }
    if (pe->span_count == 0 && walk->faults == 0)
        report_no_pictures(walk, 0);
    return false;
}

void rlg_pe_close(struct walk *walk, struct pe *pe)
{
    if (pe->in_member)
        end_member(walk, pe);
    reduce_spans(pe, 1);
    if (pe->span_count > 0)
        walk->report.unchecked_bytes = file_size(pe) - pe->spans[0].checked;
}
