/* The lines of MVS's hardcopy log. */
#include <string.h>

#include <hasp/hercules.h>

#define ROUTING_DIGITS 4
#define MARK_COLUMN (sizeof("12.26.26 JOB   20 ") - 1)

char *
hercules_log_line(char *line)
{
	if (strspn(line, "0123456789ABCDEF") == ROUTING_DIGITS &&
	    line[ROUTING_DIGITS] == ' ')
		line += ROUTING_DIGITS + 1;
	/* Not '+' or '@', with which MVS marks what a job has written. */
	if (strlen(line) > MARK_COLUMN && line[MARK_COLUMN] == '*')
		line[MARK_COLUMN] = ' ';
	return line + strspn(line, " ");
}
