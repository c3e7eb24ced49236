"""What MobilityData's rules say of a feed, and its tables."""

import zipfile
from collections import Counter

import gtfs_guru
import numpy as np
import pandas as pd

FEED = {
    "agency": "agency_id,agency_name,agency_url,agency_timezone,agency_lang / "
    'V,"Valley Buses, Ltd",https://example.org/v,Europe/Lisbon,pt',
    "stops": "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,stop_code,zone_id / "
    'S,Square,40,-8,1,,, / A,=Square 1,40,-8.0001,0,S,001,in / B,"The ""Mill""",40.01,-8,0,,002,in'
    " / C,Café,40.02,-8,0,,,out / E,Gate,40,-8.0002,2,S,,",
    "routes": "route_id,agency_id,route_short_name,route_long_name,route_type,route_color,"
    "route_text_color / 1,V,1,Square - Café,704,FF0000,FFFFFF / 2,V,,Mill shuttle,3,,",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,"
    "end_date / week,1,1,1,1,1,0,0,20260101,20261231",
    "calendar_dates": "service_id,date,exception_type / week,20260501,2 / fair,20260606,1",
    "trips": "route_id,service_id,trip_id,trip_headsign,trip_short_name,direction_id,block_id,"
    "shape_id,bikes_allowed / 1,week,a,North,101,0,b1,main,1 / 1,week,b,North,103,0,,main,1 / "
    "1,fair,c,North by the fair,,0,,bypass,1 / 2,week,d,Square,,1,b1,,1",
    "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence,stop_headsign,"
    "pickup_type / a,07:00:00,07:00:00,A,1,Mill,0 / a,,,B,2,,0 / a,07:10:00,07:10:00,C,3,,1 / "
    "b,24:30:00,24:30:00,A,1,,0 / b,24:35:00,24:36:00,B,2,,0 / b,24:41:00,24:41:00,C,3,,1 / "
    "c,09:00:00,09:00:00,A,1,,0 / c,09:05:00,09:05:00,B,2,,0 / c,09:12:00,09:12:00,C,3,,1 / "
    "d,07:20:00,07:20:00,B,1,,0 / d,07:25:00,07:25:00,A,2,,0",
    "frequencies": "trip_id,start_time,end_time,headway_secs,exact_times / "
    "d,07:20:00,09:00:00,900,1",
    "shapes": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence / bypass,40,-8.0001,1 / "
    "bypass,40.01,-8.0003,2 / bypass,40.02,-8,3 / main,40,-8.0001,1 / main,40.02,-8,2",
    "transfers": "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id"
    " / S,S,2,90,, / B,B,1,,a,d",
    "fare_attributes": "fare_id,price,currency_type,payment_method,transfers,transfer_duration / "
    "single,1.5,EUR,1,,3600",
    "fare_rules": "fare_id,route_id,origin_id / single,1,in / single,2,in",
    "feed_info": "feed_publisher_name,feed_publisher_url,feed_lang,feed_version / "
    "Valley,https://example.org,pt,7",
    "attributions": "organization_name,is_producer / Valley,1",
}


def errors_of(feed):
    """By the rule's name."""
    return Counter(each.code for each in gtfs_guru.validate(str(feed)).errors())


def table(feed, name):
    """As text. No rows, if the feed lacks it."""
    folder = zipfile.Path(feed) if feed.suffix == ".zip" else feed
    if not (folder / f"{name}.txt").exists():
        return pd.DataFrame()
    with (folder / f"{name}.txt").open("rb") as stream:
        return pd.read_csv(stream, dtype=str, keep_default_na=False, encoding="utf-8-sig")


def assert_same_cells(one, other, but=()):
    """Of two skims, between the places that both have."""
    shared = [each for each in one.ids if each in set(other.ids)]
    assert len(shared) > 1
    at, there = ([list(skim.ids).index(each) for each in shared] for skim in (one, other))
    for name in set(one.matrices) - set(but):
        cells = one[name][np.ix_(at, at)], other[name][np.ix_(there, there)]
        np.testing.assert_allclose(*cells, rtol=1e-5, atol=1e-5, err_msg=name)
