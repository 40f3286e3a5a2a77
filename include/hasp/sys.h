/*
 * The calls that differ from one UNIX to another.  Each has a portable form,
 * and a build with HASP_PORTABLE defined uses no other.  Every descriptor made
 * here closes on exec, and everything fails with -1 and errno.
 */
#ifndef HASP_SYS_H
#define HASP_SYS_H

#include <sys/types.h>
#include <sys/stat.h>

#include <dirent.h>
#include <stdbool.h>
#include <time.h>

/* POSIX has it, but leaves it out of every header. */
extern char **environ; /* NOLINT(readability-redundant-declaration) */

enum sys_mode { SYS_BLOCKING, SYS_NONBLOCKING };

int sys_pipe(int ends[2], enum sys_mode);

/* Stream sockets. */
int sys_socket(int domain, enum sys_mode);
int sys_socket_pair(int ends[2]);
int sys_accept(int listener, enum sys_mode);

/* A local socket's name in a folder whose path may be of any length. */
int sys_bind_in(int socket, int dirfd, const char *name);
int sys_connect_in(int socket, const char *folder, const char *name);

/*
 * Sockets that keep packets apart, to be used only through these.  A packet is
 * not empty, is cut to fit its receiver, and brings a copy of fd unless that is
 * -1; a receiver that wants none passes NULL.  0 is the end.  No SIGPIPE comes.
 */
int sys_packet_pair(int ends[2]);
ssize_t sys_packet_send(int socket, const void *, size_t, int fd);
ssize_t sys_packet_receive(int socket, void *, size_t, int *fd);

/* As fsync(2) and fdatasync(2), and through the drive's cache. */
int sys_sync(int fd);
int sys_sync_data(int fd);

/* As rename(2), but EEXIST if the name is taken. */
int sys_rename_new(const char *from, const char *to);

/* As scandir(3), of an open folder, with all its entries in any order. */
int sys_scan(int dirfd, struct dirent ***);

/* When a file was last written, and when its inode last changed. */
struct timespec sys_modified(const struct stat *);
struct timespec sys_changed(const struct stat *);

/* It has an access list beyond its mode, or that cannot be told. */
bool sys_has_acl(int fd);

/*
 * Starts `path` with default signals and fds[i] as its descriptor i.  -1 there
 * stands for /dev/null; all others are closed.
 */
pid_t sys_spawn(
    const char *path, char *const argv[], const int *fds, int count);

/* The running program's file, for the caller to free; NULL if not known. */
char *sys_own_path(void);

/* The process was started with more rights than its caller has. */
bool sys_setid(void);

/* Sets the real, effective and saved ids, for good. */
int sys_set_ids(uid_t, gid_t);

void sys_clear_environment(void);

/* These do nothing where the system cannot. */
void sys_adopt_orphans(void);
void sys_forbid_tracing(void);

#endif
