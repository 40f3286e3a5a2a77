/*
 * Whose the files in job/ are, so that haspqer can tell without the records.
 * info/keptUID/ has a symbolic link to each, named for its inode.
 */
#include <sys/stat.h>

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/io.h>
#include <hasp/spool.h>

#define FOLDER_PREFIX "info/kept"
#define STAT_BLOCK 512

static int
open_folder(const struct spool *spool, uid_t uid, bool make)
{
	char name[SPOOL_NAME_SIZE];

	spool_name(name, FOLDER_PREFIX, uid);
	if (make)
		(void)mkdirat(spool->fd, name, 0700);
	return openat(spool->fd, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

int
spool_note_kept(const struct spool *spool, uid_t uid, const char *path)
{
	int folder = open_folder(spool, uid, true), result = -1;
	char name[SPOOL_NAME_SIZE];
	struct stat st;

	if (folder != -1 && stat(path, &st) == 0) {
		(void)unlinkat(folder, spool_name(name, "", st.st_ino), 0);
		result = symlinkat(path, folder, name);
	}
	io_close(&folder);
	return result;
}

static uint64_t
size_or_forget(int folder, uint64_t inode)
{
	char name[SPOOL_NAME_SIZE];
	struct stat st;
	const int found = fstatat(folder, spool_name(name, "", inode), &st, 0);

	if (found == 0 && st.st_ino == inode)
		return (uint64_t)st.st_blocks * STAT_BLOCK;
	if (found == 0 || errno == ENOENT)
		(void)unlinkat(folder, name, 0);
	return 0;
}

uint64_t
spool_kept_bytes(const struct spool *spool, uid_t uid)
{
	int folder = open_folder(spool, uid, false);
	uint64_t *inodes = NULL, bytes = 0;
	size_t count = 0;

	if (folder != -1 && spool_list(folder, "", &inodes, &count) == 0)
		for (size_t i = 0; i < count; i++)
			bytes += size_or_forget(folder, inodes[i]);
	free(inodes);
	io_close(&folder);
	return bytes;
}
