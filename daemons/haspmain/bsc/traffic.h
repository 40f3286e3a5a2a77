/* The last bytes on the line. */
#ifndef BSC_TRAFFIC_H
#define BSC_TRAFFIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The session has been answered. */
void traffic_begin(void);
void traffic_record(bool sent, const uint8_t *, size_t);

/* Writes the trace of a call that failed. */
void traffic_save(const char *why, bool was_up);

void traffic_show(int64_t client, bool follow);
void traffic_forget(int64_t client);

#endif
