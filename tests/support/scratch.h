/* A spool of its own for each unit test, and ways to harm its files. */
#ifndef TEST_SCRATCH_H
#define TEST_SCRATCH_H

#include <stddef.h>
#include <stdint.h>

#include <hasp/spool.h>

extern struct spool scratch;

int scratch_make(void **);
int scratch_remove(void **);

#define SCRATCH_TEST(test) \
	cmocka_unit_test_setup_teardown(test, scratch_make, scratch_remove)

struct copy {
	uint8_t bytes[4096];
	size_t size;
};

struct copy scratch_copy(const char *name);
void scratch_put(const char *name, const void *, size_t);

#endif
