/* Hands out a PE file's members, and accounts for the work that they take and the bytes they leave.
 */
#include "containers/pe/pe.h"

/*@ requires is_reader(pe->sections.file);
    assigns \nothing;
    ensures \result == pe->sections.file.end - pe->sections.file.start; */
static uint64_t file_size(const struct pe *pe)
{
    return size_of(&pe->sections.file);
}

//@ assigns \nothing;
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
    map_rest(walk, UNCHECKED_ARCHIVE, input);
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
/*@ requires 0 < pe->span_count <= PE_SPANS;
    assigns pe->span_count, pe->spans[..];
    ensures pe->span_count <= (gap == UINT64_MAX ? 1 : \old(pe->span_count)); */
static void join_spans(struct pe *pe, uint64_t gap)
{
    struct span joined = rlg_get_span(pe->spans, 0);
    size_t done = 0;
    /*@ loop invariant done < i <= pe->span_count && (gap == UINT64_MAX ==> done == 0);
        loop assigns i, done, joined, pe->spans[..];
        loop variant pe->span_count - i; */
    for (size_t i = 1; i < pe->span_count; i++) {
        const struct span span = rlg_get_span(pe->spans, i);
        if (span.start > saturating_add(joined.end, gap)) {
            rlg_set_span(pe->spans, done++, joined);
            joined = span;
            continue;
        }
        const uint64_t shared = span_length(span) - cover(&joined.end, span);
        joined.data = saturating_add(joined.data, span.data - min_u64(span.data, shared));
    }
    rlg_set_span(pe->spans, done, joined);
    pe->span_count = done + 1;
}

/*
 * Leaves at most `count` spans, by joining the nearest. That loses nothing unless a later member
 * lies in a gap that was closed, and it then counts as unchecked.
 */
/*@ requires pe->span_count <= PE_SPANS && count > 0;
    assigns pe->span_count, pe->spans[..];
    ensures pe->span_count <= count; */
static void reduce_spans(struct pe *pe, size_t count)
{
    rlg_sort_spans(pe->spans, pe->span_count);
    /*@ loop invariant pe->span_count <= PE_SPANS;
        loop assigns gap, pe->span_count, pe->spans[..];
        loop variant pe->span_count > count ? UINT64_MAX - gap : -1; */
    for (uint64_t gap = 0; pe->span_count > count;
         gap = saturating_add(saturating_add(gap, gap), 7))
        join_spans(pe, gap);
}

/*@ requires is_reader(pe->sections.file) && is_part(bytes, pe->sections.file);
    requires is_resource_path(pe->tree.path);
    assigns walk->report.unchecked_bytes, walk->member[..], pe->in_member, pe->member, pe->work_due;
    ensures pe->member == bytes; */
static void begin_member(struct walk *walk, struct pe *pe, struct reader bytes)
{
    pe->in_member = true;
    pe->member = bytes;
    pe->work_due = saturating_add(walk->report.work, size_of(&bytes));
    /* The member's walker adds what it does not judge. */
    walk->report.unchecked_bytes = file_size(pe) - size_of(&bytes);
    rlg_pe_name_member(walk, &pe->tree.path);
}

/*@ requires pe_can_close(*pe) && pe->in_member;
    assigns pe->in_member, pe->span_count, pe->spans[..];
    ensures pe->span_count <= PE_SPANS && !pe->in_member; */
static void end_member(const struct walk *walk, struct pe *pe)
{
    if (pe->span_count == PE_SPANS)
        reduce_spans(pe, PE_SPANS / 2);
    const uint64_t start = start_of(&pe->member);
    const uint64_t unchecked = min_u64(walk->report.unchecked_bytes, file_size(pe));
    const struct span span = {start, start + size_of(&pe->member), file_size(pe) - unchecked};
    rlg_set_span(pe->spans, pe->span_count++, span);
    pe->in_member = false;
}

/* Each visit costs all of a member's bytes. Its walker has paid for those that it read. */
//@ assigns BUDGET(walk);
static bool charge_rest_of_member(struct walk *walk, const struct pe *pe)
{
    return walk->report.work >= pe->work_due ||
           charge_work(walk, start_of(&pe->member), pe->work_due - walk->report.work);
}

/* Moves to the next member whose path is new. One that is passed over costs its bytes too. */
/*@ requires has_sections(pe->sections) && is_tree(pe->tree) && has_paths(pe->seen);
    assigns BUDGET(walk), walk->member[..], pe->sections.warned[..], pe->tree, pe->seen, *member;
    ensures \result ==> is_tree(pe->tree) && has_paths(pe->seen);
    ensures \result ==> is_part(member->bytes, pe->sections.file); */
static bool find_member(struct walk *walk, struct pe *pe, struct member *member)
{
    /*@ loop invariant is_tree(pe->tree) && has_paths(pe->seen);
        loop assigns BUDGET(walk), walk->member[..], pe->sections.warned[..], pe->tree, pe->seen;
        loop assigns *member;
        loop variant left_in(pe->tree); */
    while (rlg_pe_next_member(walk, &pe->sections, &pe->tree, member)) {
        if (rlg_pe_add_path(walk, &pe->sections, &pe->seen, &pe->tree))
            return true;
        if (walk->halted || !charge_work(walk, offset_of(&member->bytes), size_of(&member->bytes)))
            return false;
    }
    if (pe->span_count == 0 && walk->faults == 0)
        report_no_pictures(walk, 0);
    return false;
}

bool rlg_pe_next(struct walk *walk, struct pe *pe, struct member *member)
{
    poison_guards(pe);
    if (pe->in_member) {
        end_member(walk, pe);
        if (!charge_rest_of_member(walk, pe))
            return false;
    }
    if (!find_member(walk, pe, member))
        return false;
    begin_member(walk, pe, member->bytes);
    return true;
}

/* What the members' walkers have not named is the file's own: headers, code, other resources. */
//@ assigns walk->tally;
static void name_the_rest(struct walk *walk)
{
    uint64_t rest = walk->report.unchecked_bytes;
    //@ loop assigns kind, rest; loop variant UNCHECKED_KINDS - kind;
    for (size_t kind = 0; kind < UNCHECKED_KINDS; kind++)
        rest -= min_u64(rest, walk->tally.unchecked[kind].size);
    walk->tally.unchecked[UNCHECKED_ARCHIVE] = (struct unchecked){.size = rest, .offset = 0};
}

void rlg_pe_close(struct walk *walk, struct pe *pe)
{
    if (pe->in_member)
        end_member(walk, pe);
    reduce_spans(pe, 1);
    if (pe->span_count > 0) {
        const uint64_t checked = rlg_get_span(pe->spans, 0).data;
        walk->report.unchecked_bytes = file_size(pe) - min_u64(checked, file_size(pe));
    }
    name_the_rest(walk);
}
