/* Tells which resources of a PE file are pictures of ours. */
#ifndef RLG_CONTAINERS_PE_MEMBERS_H
#define RLG_CONTAINERS_PE_MEMBERS_H

#include "containers/archive.h"
#include "containers/pe/names.h"

/* Whether resources of this type can be pictures of ours. */
//@ requires is_resource_name(*type); assigns \nothing;
bool rlg_pe_is_picture_type(const struct resource_name *type);

/* Sets the member's format from its bytes. False if they are not ours, or the walk is halted. */
//@ requires is_reader(member->bytes); assigns BUDGET(walk), member->format;
MUST_USE bool rlg_pe_recognise_member(struct walk *walk, struct resource_name type,
                                      struct member *member);

#endif
