/* The module, and its tables of the library's options, codes and formats. */
#include "native.h"

/* The keys are the package's keyword arguments. */
static bool fill_options(PyObject *table)
{
    static const struct {
        const char *name;
        rlg_option option;
    } options[] = {{"max_bytes", RLG_MAX_BYTES},
                   {"max_pixels", RLG_MAX_PIXELS},
                   {"max_side", RLG_MAX_SIDE},
                   {"max_total_pixels", RLG_MAX_TOTAL_PIXELS},
                   {"max_images", RLG_MAX_IMAGES},
                   {"max_work", RLG_MAX_WORK},
                   {"max_unchecked", RLG_MAX_UNCHECKED},
                   {"strict", RLG_STRICT},
                   {"archives", RLG_ARCHIVES},
                   {"all_bitmaps", RLG_ALL_BITMAPS},
                   {"formats", RLG_FORMATS},
                   {"straight_alpha", RLG_STRAIGHT_ALPHA},
                   {"salvage", RLG_SALVAGE}};
    void *memory = PyMem_Malloc(rlg_context_size());
    const rlg_context *context = rlg_context_init(memory, rlg_context_size());
    bool is_filled = context != NULL;
    if (!is_filled)
        PyErr_NoMemory();
    for (size_t i = 0; is_filled && i < sizeof options / sizeof options[0]; i++) {
        uint64_t initial;
        is_filled = rlg_get_option(context, options[i].option, &initial) == RLG_OK &&
                    put_item(table, options[i].name,
                             Py_BuildValue("IK", options[i].option, (unsigned long long)initial));
    }
    PyMem_Free(memory);
    return is_filled;
}

static bool fill_codes(PyObject *table)
{
    for (rlg_code code = 1; rlg_describe(code) != NULL; code++) {
        const rlg_code_info *info = rlg_describe(code);
        const char *severity = severity_name(info->severity);
        if (!put_item(table, info->name,
                      Py_BuildValue("Isss", code, severity, info->clause, info->summary)))
            return false;
    }
    return true;
}

static bool fill_formats(PyObject *table)
{
    for (rlg_format format = 1; rlg_format_name(format) != NULL; format++) {
        if (!put_item(table, rlg_format_name(format),
                      PyLong_FromUnsignedLongLong(RLG_FORMAT_BIT(format))))
            return false;
    }
    return true;
}

#define BIT_IF_FIRM(ID)
#define BIT_IF_LOOSE(ID) | RLG_FORMAT_BIT(RLG_FORMAT_##ID)
#define LOOSE_BIT(number, ID, id, name, extension, walker, asking, ...) BIT_IF_##asking(ID)
static const uint64_t loose_formats = 0 RLG_FORMAT_TABLE(LOOSE_BIT, LOOSE_BIT);

static bool add_table(PyObject *module, const char *name, bool (*fill)(PyObject *table))
{
    PyObject *table = PyDict_New();
    const bool is_added =
        table != NULL && fill(table) && PyModule_AddObjectRef(module, name, table) == 0;
    Py_XDECREF(table);
    return is_added;
}

static int fill_module(PyObject *module)
{
    const bool is_filled =
        put_item(PyModule_GetDict(module), "Walk", PyType_FromSpec(&walk_spec)) &&
        PyModule_AddStringConstant(module, "VERSION", rlg_version()) == 0 &&
        PyModule_AddIntConstant(module, "ALLOW", RLG_ALLOW) == 0 &&
        PyModule_AddIntConstant(module, "DENY", RLG_DENY) == 0 &&
        put_item(PyModule_GetDict(module), "NONE", PyLong_FromUnsignedLongLong(RLG_NONE)) &&
        put_item(PyModule_GetDict(module), "LOOSE_FORMATS",
                 PyLong_FromUnsignedLongLong(loose_formats)) &&
        add_table(module, "OPTIONS", fill_options) && add_table(module, "CODES", fill_codes) &&
        add_table(module, "FORMATS", fill_formats);
    return is_filled ? 0 : -1;
}

static PyModuleDef_Slot slots[] = {{Py_mod_exec, (void *)fill_module},
#ifdef Py_GIL_DISABLED
                                   {Py_mod_gil, Py_MOD_GIL_NOT_USED},
#endif
                                   {0, NULL}};

static PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT,
                                 .m_name = "rleguard._native",
                                 .m_doc = "The library's calls. Use the package, not this module.",
                                 .m_slots = slots};

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void)
{
    return PyModuleDef_Init(&definition);
}
