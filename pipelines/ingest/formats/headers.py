"""The headers of maintenance systems and monitoring exports, which several formats share.

In each list, the first that a file has is taken.
"""

from pipelines.readers.columns import Header
from reliability_core.vocabulary.headers import find_column, names, stem_key
from reliability_core.vocabulary.statuses import CENSOR_HEADERS, CENSORED_HEADERS, FAILED_HEADERS

SERIALS = names("""
    serial_number serial serial_no serial_num serial_nr sn disk_serial drive_serial device_serial
    seriennummer custom_field_serial custom_field_serial_number
""") + tuple(
    f"{thing}_{serial}"
    for thing in names("disk drive hdd ssd device unit asset equipment")
    for serial in names("sn serial serial_no serial_num serial_nr serial_number")
)
ASSETS = names("""
    asset_no asset asset_id asset_number asset_num asset_tag asset_code equipment_id equipment_no
    equipment_number equipment_tag equipment_code equipment equip_no equnr tag_no tag_number
    unit_no unit_number machine_id machine_no machine vehicle_id vehicle_no vin device_id disk_id
    drive_id service_tag configuration_item cmdb_ci tag asset_name
""")
COMPONENTS = names("""
    component model asset_type model_name device_model drive_model disk_model model_number model_no
    asset_model equipment_model make_model equipment_type component_type asset_class equipment_class
    part_number part_no product product_name machine_type object_type asset_category modell
    part equip_type equipment_category machine_class
""")

SNAPSHOT_DATES = names("""
    date timestamp datetime snapshot_date reading_date sample_date scan_date log_date collected_at
    collected collection_date recorded_at measured_at polled_at as_of as_of_date day time ts datum
    inspection_date date_inspected inspected_on survey_date check_date
""")
INSTALLED = names("""
    installed install_date installation_date date_installed installed_date installed_on
    installed_at date_of_installation in_service_date date_in_service in_service_since
    placed_in_service commissioned commissioned_on commission_date commissioning_date
    date_commissioned start_up_date deployed deployed_at deployment_date fitted date_fitted
    install_year installation_year year_installed year_of_installation einbaudatum inbetriebnahme
""")
REMOVED = names("""
    removed disposal_date removal_date date_removed removed_date removed_on removed_at
    date_of_removal date_disposed disposed_date disposed_on retirement_date date_retired
    retired_date retired_on retired_at decommission_date decommissioned_date decommissioning_date
    date_decommissioned decommissioned_on decommissioned_at out_of_service_date scrap_date
    scrapped_date date_scrapped date_replaced replaced_on uninstall_date ausbaudatum
""")
# These begin and end a run, but just as well a work order.
STARTS = names("start start_date run_start service_start start_time date_from from begin")
ENDS = names("end end_date run_end service_end end_time date_to to stop stop_date finish")
FAILURE_DATES = names("failure_date failed_at failed_on date_failed date_of_failure failed_date")
RESTORED = names("""
    restored restored_at malfunction_end outage_end downtime_end back_in_service repaired
    actual_finish act_finish completed completed_at completed_date completion_date date_completed
    completed_on finished resolved resolved_at resolved_date resolution_date closed closed_at
    closed_on closed_date date_closed close_date repair_date date_repaired
""")

FLAGS = (*FAILED_HEADERS, *CENSORED_HEADERS, *CENSOR_HEADERS)
# These may say whether a unit failed, or only whether it is still there.
STATUSES = names("""
    status state asset_status equipment_status unit_status drive_status disk_status device_status
    lifecycle_status lifecycle_state operational_status current_status
""")

_TICKETS = names("""
    ticket ticket_id ticket_no ticket_number issue_key incident incident_id incident_number wo
    wo_no wo_id wo_num wo_number work_order work_order_id work_order_no work_order_number
    notification notification_no rma rma_no rma_number work_type wo_type work_order_type
    maintenance_type event_type
""")


def has_any(header: Header, wanted: tuple[str, ...]) -> bool:
    """Whether the file has one of these headers."""
    return find_column(header.cells, wanted) is not None


def is_under(header: Header, role: str, wanted: tuple[str, ...]) -> bool:
    """Whether a role was found, without the user's help, under one of these headers."""
    return any(
        column.name == role and not column.is_named and is_one_of(header.cells[place], wanted)
        for column, place in header.positions.items()
    )


def is_one_of(title: str, wanted: tuple[str, ...]) -> bool:
    """Whether a header is one of these, with or without a note in brackets."""
    return find_column([title], wanted, [stem_key(title, None)]) is not None


def lists_tickets(header: Header) -> bool:
    """Whether the rows are tickets or work orders, whatever else they say of their units.

    A log of units that has a failure flag may well name the ticket of each failure.
    """
    return has_any(header, _TICKETS) and not has_any(header, FLAGS)
