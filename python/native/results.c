/* Turns the library's structs into dicts. A report and its findings get the JSON report's keys. */
#include "native.h"

#include <rleguard/clean.h>

enum {
    PALETTE_BYTES = 256 * 4
};

const char *severity_name(rlg_severity severity)
{
    static const char *const names[] = {NULL, "error", "stop", "warning", "note"};
    return names[severity];
}

/* PyDict_SetItemString would intern each key, and keep Python rebuilding its table of those. */
bool put_item(PyObject *dict, const char *key, PyObject *value)
{
    PyObject *name = value != NULL ? PyUnicode_FromString(key) : NULL;
    const bool is_put = name != NULL && PyDict_SetItem(dict, name, value) == 0;
    Py_XDECREF(name);
    Py_XDECREF(value);
    return is_put;
}

static bool put_number(PyObject *dict, const char *key, uint64_t value)
{
    return put_item(dict, key, PyLong_FromUnsignedLongLong(value));
}

static bool put_optional(PyObject *dict, const char *key, uint64_t value)
{
    return value == RLG_NONE || put_number(dict, key, value);
}

static bool put_bool(PyObject *dict, const char *key, bool value)
{
    return put_item(dict, key, PyBool_FromLong(value));
}

/* NULL becomes None. */
static bool put_string(PyObject *dict, const char *key, const char *value)
{
    return put_item(dict, key, Py_BuildValue("z", value));
}

static PyObject *keep_if(bool is_complete, PyObject *object)
{
    if (is_complete)
        return object;
    Py_XDECREF(object);
    return NULL;
}

static PyObject *finding_as_dict(const rlg_finding *finding)
{
    const rlg_code_info *info = rlg_describe(finding->code);
    PyObject *dict = PyDict_New();
    const bool is_complete =
        dict != NULL && put_string(dict, "code", info->name) &&
        put_string(dict, "severity", severity_name(finding->severity)) &&
        put_number(dict, "offset", finding->offset) && put_optional(dict, "bit", finding->bit) &&
        put_optional(dict, "length", finding->length) &&
        put_string(dict, "member", finding->member) &&
        put_optional(dict, "image", finding->image) && put_optional(dict, "row", finding->row) &&
        put_optional(dict, "expected", finding->expected) &&
        put_optional(dict, "actual", finding->actual) &&
        put_optional(dict, "omitted", finding->omitted > 0 ? finding->omitted : RLG_NONE) &&
        put_bool(dict, "rejects", finding->rejects) && put_string(dict, "clause", info->clause) &&
        put_string(dict, "message", finding->message);
    return keep_if(is_complete, dict);
}

static PyObject *findings_as_list(const rlg_context *context)
{
    PyObject *list = PyList_New(0);
    bool is_complete = list != NULL;
    for (size_t i = 0; is_complete && i < rlg_get_report(context)->findings; i++) {
        PyObject *finding = finding_as_dict(rlg_get_finding(context, i));
        is_complete = finding != NULL && PyList_Append(list, finding) == 0;
        Py_XDECREF(finding);
    }
    return keep_if(is_complete, list);
}

static const char *verdict_name(rlg_verdict verdict)
{
    switch (verdict) {
    case RLG_VALID:
        return "valid";
    case RLG_UNSUPPORTED:
        return "unsupported";
    case RLG_OVER_LIMIT:
        return "over-limit";
    default: /* This includes a walk that did not end. */
        return "invalid";
    }
}

PyObject *report_as_dict(const rlg_context *context)
{
    const rlg_report *report = rlg_get_report(context);
    PyObject *dict = PyDict_New();
    const bool is_complete =
        dict != NULL && put_string(dict, "format", rlg_format_name(report->format)) &&
        put_string(dict, "verdict", verdict_name(report->verdict)) &&
        put_number(dict, "images", report->images) && put_number(dict, "width", report->width) &&
        put_number(dict, "height", report->height) &&
        put_number(dict, "total_pixels", report->total_pixels) &&
        put_number(dict, "unchecked_bytes", report->unchecked_bytes) &&
        put_item(dict, "findings", findings_as_list(context));
    return keep_if(is_complete, dict);
}

PyObject *image_as_dict(const rlg_image *image)
{
    const uint8_t *palette = image->flags & RLG_IMAGE_INDEXED ? image->palette : NULL;
    PyObject *dict = PyDict_New();
    const bool is_complete =
        dict != NULL && put_number(dict, "width", image->width) &&
        put_number(dict, "height", image->height) && put_number(dict, "offset", image->offset) &&
        put_string(dict, "format", rlg_format_name(image->format)) &&
        put_string(dict, "member", image->member) && put_number(dict, "picture", image->picture) &&
        put_number(dict, "tile", image->tile) && put_number(dict, "tile_type", image->tile_type) &&
        put_number(dict, "dpi", image->dpi) && put_number(dict, "duration", image->duration) &&
        put_bool(dict, "alpha", image->flags & RLG_IMAGE_ALPHA) &&
        put_bool(dict, "premultiplied", image->flags & RLG_IMAGE_PREMULTIPLIED) &&
        put_number(dict, "palette_entries", image->palette_entries) &&
        put_item(dict, "palette", Py_BuildValue("y#", palette, (Py_ssize_t)PALETTE_BYTES));
    return keep_if(is_complete, dict);
}

PyObject *losses_as_list(uint32_t losses)
{
    PyObject *list = PyList_New(0);
    bool is_complete = list != NULL;
    for (uint32_t loss = 1; is_complete && rlg_loss_name(loss) != NULL; loss *= 2) {
        if (!(losses & loss))
            continue;
        PyObject *name = PyUnicode_FromString(rlg_loss_name(loss));
        is_complete = name != NULL && PyList_Append(list, name) == 0;
        Py_XDECREF(name);
    }
    return keep_if(is_complete, list);
}
