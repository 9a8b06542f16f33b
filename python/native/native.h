/*
 * rleguard._native: the library's calls, for the Python code of the package. It is private.
 * _native.pyi describes each function, and the Python code checks the user's arguments.
 */
#ifndef RLG_PYTHON_NATIVE_H
#define RLG_PYTHON_NATIVE_H

/* The buffer protocol joined the stable ABI in Python 3.11. */
#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <rleguard/rleguard.h>
#include <stdbool.h>

/* Runs a statement that uses no Python object, and lets other threads run meanwhile. */
#define WITHOUT_GIL(statement)                                                                     \
    do {                                                                                           \
        PyThreadState *const thread = PyEval_SaveThread();                                         \
        statement;                                                                                 \
        PyEval_RestoreThread(thread);                                                              \
    } while (0)

extern PyType_Spec walk_spec;

/* These return a new reference, or NULL with an exception set. */
PyObject *report_as_dict(const rlg_context *context);
PyObject *image_as_dict(const rlg_image *image);

const char *severity_name(rlg_severity severity);

/* Sets dict[key] and gives up the reference to `value`, which is NULL if making it failed. */
bool put_item(PyObject *dict, const char *key, PyObject *value);

#endif
