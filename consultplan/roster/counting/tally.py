"""Counts each person once on the as-of date, in an export that has one row for each."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta

from ..people import JOINS, LEAVES, Move, People, Person, Skip
from ..reading.vocabulary import LEFT, STAYS

LONGEST_GAP = timedelta(31)  # between two jobs of someone who only moved
JOINS_LATER = Skip("the person joins after the as-of date", is_lost=False)
_STILL_HERE = Skip("the person left this post, but is still on the staff", is_lost=False)
_COUNTED = Skip("the person is counted from another row", is_lost=False)


def count_rows(rows: Sequence[Person], as_of: date, are_groups: bool) -> People:
    people, posts = People(), dict[str, list[Person]]()
    for one in rows:
        if not one.skip and one.joined_on and one.joined_on > as_of:
            people.add(one, JOINS_LATER)
            people.moves += [] if one.status == LEFT else [Move(JOINS, one.joined_on, one)]
            continue
        one.has_left, disagrees = has_left(one, as_of)
        people.disagreements += disagrees and not one.skip
        is_a_post = one.who and not (are_groups or one.has_left or one.skip)
        people.add(one, _second_post(one, posts.setdefault(one.who, [])) if is_a_post else None)
    counted, people.everyone, movers = people.everyone, [], set()
    for one in counted:  # on both sheets, or rehired
        is_still_here = one.has_left and one.who in posts and not _came_back(one, posts[one.who])
        people.add(one, _STILL_HERE if is_still_here else None)
        movers |= {one.who} if is_still_here else set()
    for one in people.everyone:
        people.moves += [Move(JOINS, one.joined_on, one)] if one.joined_on and one.who not in movers else []
        people.moves += (
            [Move(LEAVES, one.left_on, one)] if one.left_on and (one.has_left or one.left_on > as_of) else []
        )
    return people


def _came_back(leaver: Person, posts: list[Person]) -> bool:
    return all(leaver.left_on and one.joined_on and one.joined_on - leaver.left_on > LONGEST_GAP for one in posts)


def has_left(one: Person, day: date) -> tuple[bool, bool]:
    """And whether the row's status and dates disagree. The status wins, as a rehire keeps an old leaving date."""
    if one.left_on is None:
        return one.status == LEFT, False
    if one.left_on > day:
        return False, False
    was_rehired = one.joined_on is not None and one.left_on < one.joined_on
    if one.status == LEFT:
        return True, was_rehired
    if one.status == STAYS and one.left_on > date.today():  # still working out their notice
        return True, False
    stays = one.status == STAYS or was_rehired
    return not stays, stays


def _second_post(one: Person, earlier: list[Person]) -> Skip | None:
    """Someone may be split between posts, but is never more than one person."""
    if earlier and one.count + sum(post.count for post in earlier) > 1.01:
        is_alike = (one.grade, one.practice) == (earlier[0].grade, earlier[0].practice)
        return (
            _COUNTED if is_alike else Skip("its ID is also in another grade or practice, and no date says which holds")
        )
    earlier.append(one)
    return None
