/*
 * Preloaded over the GNU C library, it makes one allocation fail among all the
 * processes of a run, and says so in the file STARVE_REPORT.
 *
 * Allocations are too many to fail each by its number, so they are told apart
 * by their callers.  The file STARVE_TABLE has a byte that says whether this
 * run has struck, and then one for each chain of callers that any run has.
 * Only one chain in STARVE_STRIDE is taken.
 */
#include <sys/mman.h>

#include <errno.h>
#include <execinfo.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#define TABLE_SIZE (1 << 20)
#define DEPTH 7
#define IN_PAGE 0xfff /* of an address: the same wherever it is loaded */

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
void *__libc_malloc(size_t);
void *__libc_calloc(size_t, size_t);
void *__libc_realloc(void *, size_t);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static atomic_uchar *table;
static unsigned long stride;
static const char *report;

__attribute__((constructor)) static void
begin(void)
{
	const char *path = getenv("STARVE_TABLE");
	const char *every = getenv("STARVE_STRIDE");
	const int fd = path != NULL ? open(path, O_RDWR) : -1;
	void *callers[1], *map;

	backtrace(callers, 1); /* its first call allocates */
	map = mmap(NULL, TABLE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	close(fd);
	stride = every != NULL ? strtoul(every, NULL, 10) : 1;
	report = getenv("STARVE_REPORT");
	if (map != MAP_FAILED && report != NULL)
		table = map;
}

static bool
strikes(void)
{
	void *callers[DEPTH];
	uint64_t hash = 0;
	int count, fd;

	if (table == NULL || table[0] != 0)
		return false;
	count = backtrace(callers, DEPTH);
	for (int i = 0; i < count; i++)
		hash = (hash + ((uintptr_t)callers[i] & IN_PAGE)) *
		    UINT64_C(0x9e3779b97f4a7c15);
	hash = 1 + (hash >> 32) % (TABLE_SIZE - 1);
	if (hash % stride != 0 || table[hash] != 0 ||
	    atomic_exchange(&table[0], 1) != 0)
		return false;
	table[hash] = 1;
	fd = open(report, O_WRONLY | O_APPEND | O_CREAT, 0644);
	backtrace_symbols_fd(callers, count, fd);
	close(fd);
	errno = ENOMEM;
	return true;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
void *
malloc(size_t size)
{
	return strikes() ? NULL : __libc_malloc(size);
}

void *
calloc(size_t count, size_t size)
{
	return strikes() ? NULL : __libc_calloc(count, size);
}

void *
realloc(void *old, size_t size)
{
	return strikes() ? NULL : __libc_realloc(old, size);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
