/* The processes that take part in a piece of work: this one alone, or all of them. */
#ifndef TA_LINALG_TEAM_H
#define TA_LINALG_TEAM_H

typedef enum ta_team { TA_ALONE, TA_ALL } ta_team;

#endif
