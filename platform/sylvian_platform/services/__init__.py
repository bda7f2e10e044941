"""Everything that changes a record, shared by the pages, the API, the workers and the commands.

Nothing here checks permissions: get the records through `sylvian_platform.access` first. A
refusal is an `InputError` whose message is meant for the user.
"""
