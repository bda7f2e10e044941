"""Who may use each route, by its URL name and method. A route that is not here fails the test.

Written apart from the source, so that a view cannot vouch for itself.
"""

from dataclasses import dataclass

CALLERS = ("anonymous", "holder", "outsider", "removed", "viewer", "analyst", "owner")
_ACCOUNTS, _MEMBERS = CALLERS[2:], CALLERS[4:]


@dataclass(frozen=True)
class Rule:
    allowed: tuple[str, ...]
    # For a record that belongs to a person: who may use their own. `allowed` is then for others'.
    if_their_own: tuple[str, ...] | None = None


PUBLIC = Rule(CALLERS)  # also those that a secret in the URL guards, which have their own tests
LINK_HOLDER = Rule(("holder",))
SIGNED_IN = Rule(_ACCOUNTS)
VIEWER = Rule(_MEMBERS)
ANALYST = Rule(("analyst", "owner"))
OWNER = Rule(("owner",))
NOBODY = Rule(())
ADMINISTRATOR = Rule(("administrator",))  # none of these callers is one
# The outsider owns another study.
ANALYST_ANYWHERE = Rule(("outsider", "analyst", "owner"))
OWN = Rule((), _ACCOUNTS)
OWN_AS_VIEWER = Rule((), _MEMBERS)
OWN_AS_ANALYST = Rule((), ANALYST.allowed)
OWN_AS_ANALYST_ANYWHERE = Rule((), ANALYST_ANYWHERE.allowed)
OWN_OR_OWNER = Rule(OWNER.allowed, _MEMBERS)

_PAGES = [
    (PUBLIC, "GET POST PUT PATCH DELETE", "healthz"),
    (PUBLIC, "GET", "sign-in-link sign-in-link-confirm"),
    (PUBLIC, "GET", "sign-in-openid openid_connect_callback"),
    (PUBLIC, "GET POST", "sign-in account_login mfa_authenticate sign-up sign-up-link invitation"),
    (PUBLIC, "GET POST", "password-reset account_reset_password_from_key"),
    (LINK_HOLDER, "GET", "shared shared-file"),
    (LINK_HOLDER, "GET POST", "shared-dash"),
    (SIGNED_IN, "GET", "account account-tokens api-docs notices-unread presets plotly"),
    (SIGNED_IN, "GET POST", "home notices account_reauthenticate mfa_reauthenticate"),
    (SIGNED_IN, "GET POST", "mfa_activate_totp mfa_deactivate_totp mfa_generate_recovery_codes"),
    (SIGNED_IN, "GET", "mfa_view_recovery_codes mfa_download_recovery_codes"),
    (SIGNED_IN, "POST", "sign-out account-password account-token account-token-revoke"),
    (SIGNED_IN, "POST", "notices-read"),
    (OWN_AS_VIEWER, "GET", "notice"),
    (OWN_AS_VIEWER, "POST", "comment-edit"),
    (OWN_OR_OWNER, "POST", "comment-delete"),
    (OWN_AS_ANALYST_ANYWHERE, "GET POST", "preset-rename"),
    (OWN_AS_ANALYST_ANYWHERE, "POST", "preset-delete"),
    # Results
    (VIEWER, "GET", "study members activity analyses analysis analysis-step result"),
    (VIEWER, "GET", "analysis-compare result-compare"),
    (VIEWER, "GET POST", "result-dash result-comments"),
    (VIEWER, "POST", "analysis-star"),
    (VIEWER, "GET", "locks lock"),
    (ANALYST, "GET POST", "lock-new"),
    (ANALYST, "POST", "lock-run lock-withdraw"),
    (ANALYST, "GET POST", "analysis-again analysis-robustness analysis-follow-up"),
    (ANALYST, "POST", "analysis-robustness-check"),
    (ANALYST, "GET POST", "analysis-new analysis-rename analysis-preset"),
    (ANALYST, "POST", "analysis-check analysis-source analysis-yaml analysis-paste"),
    (ANALYST, "POST", "analysis-use-preset analysis-save-preset"),
    (ANALYST, "POST", "analysis-cancel analysis-retry analysis-go-on"),
    (OWNER, "GET POST", "result-share data-purge"),
    (OWNER, "POST", "study-rename members result-share-revoke"),
    # Operations
    (ADMINISTRATOR, "GET", "operations metrics"),
    (ADMINISTRATOR, "GET POST", "operations-quota"),
    (ADMINISTRATOR, "POST", "operations-clean"),
    (VIEWER, "GET", "storage"),
    (OWNER, "POST", "storage-clean"),
    # Raw data
    (OWN_AS_ANALYST, "POST", "data-discard"),
    (ANALYST, "GET", "data data-batch-files data-failure data-trash data-export"),
    (ANALYST, "GET", "recording recording-audio"),
    (ANALYST, "GET", "quality quality-detail quality-spectrum quality-tile"),
    (ANALYST, "GET POST", "data-batch data-labels data-exclude data-delete data-exports"),
    (ANALYST, "GET POST", "data-server-folders subjects subject quality-marks"),
    (ANALYST, "GET", "coregistration"),
    (ANALYST, "GET POST", "coregistration-of"),
    (ANALYST, "POST", "coregistration-retry"),
    (ANALYST, "GET", "analysis-components analysis-component"),
    (ANALYST, "GET POST", "analysis-components-of"),
    (ANALYST, "GET", "analysis-productions analysis-productions-of"),
    (ANALYST, "POST", "analysis-accept analysis-revise"),
    (ANALYST, "POST", "data-failure-preview data-failure-answers data-failure-again"),
    (ANALYST, "POST", "data-batch-again data-batch-discard-held data-act data-include"),
    (ANALYST, "POST", "data-restore data-export-delete subject-rename subject-session-rename"),
    (ANALYST, "POST", "recording-labels recording-preview recording-options recording-remove"),
    (ANALYST, "POST", "recording-apply recording-undo quality-retry quality-retry-all"),
]

_API = [
    (NOBODY, "GET", "api-root"),
    (SIGNED_IN, "GET", "openapi who_am_i list_tokens list_studies list_analysis_kinds"),
    (SIGNED_IN, "GET", "list_formats list_presets list_notices get_notice_preferences"),
    (SIGNED_IN, "POST", "create_token create_study read_notices"),
    (SIGNED_IN, "PUT", "set_notice_preferences"),
    (OWN, "DELETE", "revoke_token"),
    (OWN_AS_VIEWER, "PATCH", "edit_comment"),
    (OWN_OR_OWNER, "DELETE", "delete_comment remove_member"),
    (ANALYST_ANYWHERE, "GET", "get_preset"),
    (ANALYST_ANYWHERE, "POST", "save_preset"),
    (OWN_AS_ANALYST_ANYWHERE, "PATCH", "rename_preset"),
    (OWN_AS_ANALYST_ANYWHERE, "DELETE", "delete_preset"),
    # Results
    (VIEWER, "GET", "get_study list_members list_activity activity_table list_reviewed"),
    (VIEWER, "GET", "list_analyses get_analysis get_step step_log list_comments compare_results"),
    (VIEWER, "GET", "list_result_files result_file result_zip result_workbook result_references"),
    (VIEWER, "GET", "result_view list_figures figure_file"),
    (VIEWER, "POST", "add_comment"),
    (VIEWER, "PUT", "star_analysis"),
    (VIEWER, "DELETE", "unstar_analysis"),
    (VIEWER, "GET", "list_locks get_lock lock_file"),
    (ANALYST, "POST", "lock_recipe run_lock withdraw_lock"),
    (ANALYST, "GET", "propose_recipe get_robustness_options"),
    (ANALYST, "POST", "try_robustness_check queue_robustness_check"),
    (ANALYST, "POST", "try_follow_up queue_follow_up"),
    (ANALYST, "POST", "queue_analysis check_analysis cancel_analysis retry_analysis go_on"),
    (ANALYST, "PATCH", "rename_analysis"),
    (OWNER, "GET", "list_invitations list_shares list_pseudonyms"),
    (OWNER, "POST", "invite renew_invitation create_share delete_for_good"),
    (OWNER, "PUT", "set_member"),
    (OWNER, "PATCH", "rename_study"),
    (OWNER, "DELETE", "withdraw_invitation revoke_share"),
    # Operations
    (ADMINISTRATOR, "GET", "get_operations list_storage"),
    (ADMINISTRATOR, "PUT", "set_quota"),
    (ADMINISTRATOR, "DELETE", "clean_caches"),
    (VIEWER, "GET", "get_storage"),
    (OWNER, "DELETE", "clean_cache"),
    # Raw data
    (OWN_AS_ANALYST, "HEAD PATCH OPTIONS", "upload-file"),
    (ANALYST, "GET", "list_batches get_batch list_batch_files list_server_folder search_data"),
    (ANALYST, "GET", "list_recordings get_recording audio_file list_uses get_preview"),
    (ANALYST, "GET", "list_attachments list_attachment_uses list_trash"),
    (ANALYST, "GET", "list_subjects subjects_table get_subject list_exports get_export"),
    (ANALYST, "GET", "export_file rank_recordings get_quality get_traces get_timeline"),
    (ANALYST, "GET", "get_spectrum get_marks list_reviews get_components get_component"),
    (ANALYST, "GET", "list_coregistrations get_coregistration get_scene"),
    (ANALYST, "GET", "list_speakers get_productions get_trial_set rejections_file"),
    (ANALYST, "POST", "retry_coregistrations check_adjustment"),
    (ANALYST, "PUT", "save_adjustment"),
    (ANALYST, "DELETE", "remove_adjustment"),
    (ANALYST, "POST", "accept_suggestions revise_analysis"),
    (ANALYST, "POST", "open_batch finish_batch import_in_place import_again try_pattern"),
    (ANALYST, "POST", "exclude_data include_data apply undo preview_recording preview_upload"),
    (ANALYST, "POST", "add_subject retry_assessments retry_assessment queue_export check_export"),
    (ANALYST, "POST", "move_to_trash check_deletion restore_from_trash"),
    (ANALYST, "PUT", "set_options decide_components reject_productions"),
    (ANALYST, "PATCH", "correct_recording relabel change_subject change_session change_marks"),
    (ANALYST, "DELETE", "discard_batch discard_held remove_recording undo_role"),
    (ANALYST, "DELETE", "delete_subject delete_session delete_export"),
]

RULES = {}
for rule, methods, names in (*_PAGES, *_API):
    for name in names.split():
        for method in methods.split():
            assert method not in RULES.setdefault(name, {}), f"{method} {name} has two rules"
            RULES[name][method] = rule

# Dash's own routes and callbacks take the rule of the page that they are reached through.
DASH_GATES = ("result-dash", "shared-dash")
DASH_CALLBACKS = {"show"}
DASH_ROUTES = {
    "/": "",  # the page embeds it
    "/_dash-layout": "_dash-layout",
    "/_dash-dependencies": "_dash-dependencies",
    "/_dash-workbook": "_dash-workbook?section=index&block=0",
    "/_dash-update-component": "_dash-update-component",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>": (
        "_dash-component-suites/dash/dcc/async-graph.js"
    ),
}
