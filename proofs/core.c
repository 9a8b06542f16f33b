/* The reader, the bit cursor, arithmetic, limits, and the inline helpers that report. */
#include "containers/archive.h"
#include "core/bit_cursor.h"
#include "core/checked.h"
#include "core/contracts.h"
#include "core/limits.c"
#include "core/limits.h"
#include "core/map.h"
#include "core/reader.h"
#include "core/report.h"

// Prove with tactics: be16 le16 le32 le64 le_bytes be_bytes low_bits
