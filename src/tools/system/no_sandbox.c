/* For a build without RLG_SANDBOX: no layer ever applies, and the report says so. */
#include "system/sandbox.h"

void sandbox_prepare(struct sandbox *sandbox, bool wanted, bool reads)
{
    *sandbox = (struct sandbox){.wanted = wanted, .reads = reads, .ruleset = -1};
}

void sandbox_allow_folder(struct sandbox *sandbox, int folder)
{
    (void)folder;
    sandbox->writes = true;
}

unsigned sandbox_enter(struct sandbox *sandbox)
{
    (void)sandbox;
    return 0;
}
