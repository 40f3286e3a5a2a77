/*
 * Being woken when a file changes.  It is only a hint: some systems and file
 * systems never give it, so the owner must also look from time to time.
 */
#ifndef HASP_NOTIFY_H
#define HASP_NOTIFY_H

/* A descriptor that is readable after a change; -1 if the system has none. */
int notify_open(void);

/* Watches whichever file has this absolute name now, and the name itself. */
void notify_add(int fd, const char *path);

/* Forgets the changes so far. */
void notify_clear(int fd);

#endif
