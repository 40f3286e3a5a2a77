/* The lines of MVS's hardcopy log. */
#include <string.h>

#include <hasp/hercules.h>
#include <hasp/pattern.h>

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

bool
hercules_log_says_idle(const char *line, const char *device)
{
	char name[JOB_NAME_SIZE];
	struct match match;

	if (!pattern_match("{time} $HASP160 {device} INACTIVE {any}|"
			   "{time} $HASP175 {device} PAUSED",
		line, &match))
		return false;
	match_text(&match, FIELD_DEVICE, name, sizeof(name));
	return strcmp(name, device) == 0;
}
