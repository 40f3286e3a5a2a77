/* NetBSD lacks this, but has a call that does as much as is asked of it. */
#ifndef __NetBSD__
#include_next <readpassphrase.h>
#elif !defined(readpassphrase)
#include <unistd.h>

#define readpassphrase(prompt, text, size, flags) getpass_r(prompt, text, size)
#endif
