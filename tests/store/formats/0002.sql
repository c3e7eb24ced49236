SELECT pg_catalog.set_config('search_path', '', false);
CREATE SCHEMA released;


CREATE TABLE released.alembic_version (
    version_num character varying(32) NOT NULL
);


CREATE TABLE released.bicycle_links (
    fid integer NOT NULL,
    from_node text NOT NULL,
    to_node text NOT NULL,
    straight boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
    "time" double precision NOT NULL,
    CONSTRAINT bicycle_links_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.bicycle_links_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.bicycle_links_fid_seq OWNED BY released.bicycle_links.fid;


CREATE TABLE released.bicycle_nodes (
    fid integer NOT NULL,
    id text NOT NULL,
    name text,
    through boolean DEFAULT true NOT NULL,
    section boolean DEFAULT false NOT NULL,
    station text,
    fare_zone text,
    geom public.geometry(Point,4326),
    parking boolean DEFAULT false NOT NULL,
    CONSTRAINT bicycle_nodes_id_not_blank CHECK ((id <> ''::text))
);


CREATE SEQUENCE released.bicycle_nodes_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.bicycle_nodes_fid_seq OWNED BY released.bicycle_nodes.fid;


CREATE TABLE released.bicycle_turns (
    fid integer NOT NULL,
    from_node text NOT NULL,
    via_node text NOT NULL,
    further_via text,
    to_node text NOT NULL,
    "time" double precision,
    forbidden boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
    CONSTRAINT bicycle_turns_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.bicycle_turns_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.bicycle_turns_fid_seq OWNED BY released.bicycle_turns.fid;


CREATE TABLE released.branches (
    fid integer NOT NULL,
    kind text NOT NULL,
    from_node text NOT NULL,
    to_node text NOT NULL,
    two_way boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
    mode text,
    forward_time double precision,
    backward_time double precision,
    forward_distance double precision,
    backward_distance double precision
);


CREATE SEQUENCE released.branches_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.branches_fid_seq OWNED BY released.branches.fid;


CREATE TABLE released.calls (
    fid integer NOT NULL,
    pattern integer NOT NULL,
    "position" integer NOT NULL,
    stop text NOT NULL,
    pickup boolean DEFAULT true NOT NULL,
    drop_off boolean DEFAULT true NOT NULL,
    ride double precision,
    CONSTRAINT calls_ride_in_range CHECK ((ride >= (0)::double precision))
);


CREATE SEQUENCE released.calls_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.calls_fid_seq OWNED BY released.calls.fid;


CREATE TABLE released.car_links (
    fid integer NOT NULL,
    from_node text NOT NULL,
    to_node text NOT NULL,
    straight boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
    "time" double precision NOT NULL,
    class text,
    CONSTRAINT car_links_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.car_links_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.car_links_fid_seq OWNED BY released.car_links.fid;


CREATE TABLE released.car_nodes (
    fid integer NOT NULL,
    id text NOT NULL,
    name text,
    through boolean DEFAULT true NOT NULL,
    section boolean DEFAULT false NOT NULL,
    station text,
    fare_zone text,
    geom public.geometry(Point,4326),
    parking boolean DEFAULT false NOT NULL,
    CONSTRAINT car_nodes_id_not_blank CHECK ((id <> ''::text))
);


CREATE SEQUENCE released.car_nodes_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.car_nodes_fid_seq OWNED BY released.car_nodes.fid;


CREATE TABLE released.car_turns (
    fid integer NOT NULL,
    from_node text NOT NULL,
    via_node text NOT NULL,
    further_via text,
    to_node text NOT NULL,
    "time" double precision,
    forbidden boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
    CONSTRAINT car_turns_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.car_turns_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.car_turns_fid_seq OWNED BY released.car_turns.fid;


CREATE TABLE released.column_names (
    fid integer NOT NULL,
    table_name text NOT NULL,
    column_name text NOT NULL,
    name text NOT NULL
);


CREATE SEQUENCE released.column_names_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.column_names_fid_seq OWNED BY released.column_names.fid;


CREATE TABLE released.compressed_links (
    fid integer NOT NULL,
    branch integer NOT NULL,
    from_node text NOT NULL,
    to_node text NOT NULL,
    mode text,
    "time" double precision,
    distance double precision
);


CREATE SEQUENCE released.compressed_links_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.compressed_links_fid_seq OWNED BY released.compressed_links.fid;


CREATE TABLE released.decomposition (
    fid integer NOT NULL,
    fingerprint text NOT NULL,
    topology text NOT NULL,
    vertices integer NOT NULL,
    edges integer NOT NULL,
    elimination_order bytea NOT NULL,
    mode text
);


CREATE SEQUENCE released.decomposition_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.decomposition_fid_seq OWNED BY released.decomposition.fid;


CREATE TABLE released.fare_rules (
    fid integer NOT NULL,
    fare text NOT NULL,
    route text,
    origin_zone text,
    destination_zone text,
    contains_zone text
);


CREATE SEQUENCE released.fare_rules_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.fare_rules_fid_seq OWNED BY released.fare_rules.fid;


CREATE TABLE released.fares (
    fid integer NOT NULL,
    id text NOT NULL,
    price double precision NOT NULL,
    currency text,
    transfers integer,
    duration double precision,
    feed text,
    agency text,
    CONSTRAINT fares_duration_in_range CHECK ((duration >= (0)::double precision)),
    CONSTRAINT fares_id_not_blank CHECK ((id <> ''::text)),
    CONSTRAINT fares_price_in_range CHECK ((price >= (0)::double precision)),
    CONSTRAINT fares_transfers_in_range CHECK ((transfers >= 0))
);


CREATE SEQUENCE released.fares_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.fares_fid_seq OWNED BY released.fares.fid;


CREATE TABLE released.frequencies (
    fid integer NOT NULL,
    trip text NOT NULL,
    start_seconds integer NOT NULL,
    end_seconds integer NOT NULL,
    headway_seconds integer NOT NULL,
    exact boolean DEFAULT false NOT NULL,
    CONSTRAINT frequencies_end_seconds_in_range CHECK ((end_seconds >= 0)),
    CONSTRAINT frequencies_headway_seconds_in_range CHECK ((headway_seconds >= 1)),
    CONSTRAINT frequencies_start_seconds_in_range CHECK ((start_seconds >= 0))
);


CREATE SEQUENCE released.frequencies_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.frequencies_fid_seq OWNED BY released.frequencies.fid;


CREATE TABLE released.import_notes (
    fid integer NOT NULL,
    file text NOT NULL,
    action text NOT NULL,
    count integer NOT NULL,
    what text NOT NULL,
    first_row integer
);


CREATE SEQUENCE released.import_notes_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.import_notes_fid_seq OWNED BY released.import_notes.fid;


CREATE TABLE released.link_vertices (
    fid integer NOT NULL,
    node text NOT NULL,
    geom public.geometry(Point,4326),
    mode text
);


CREATE SEQUENCE released.link_vertices_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.link_vertices_fid_seq OWNED BY released.link_vertices.fid;


CREATE TABLE released.links (
    fid integer NOT NULL,
    from_node text NOT NULL,
    to_node text NOT NULL,
    straight boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
    "time" double precision NOT NULL,
    distance double precision,
    "Time_2" double precision,
    geom_2 double precision,
    "to_ll _s_ é" double precision,
    "long long long long long long long long long lon" double precision,
    xmin_2 double precision,
    name text,
    "TIME_3" text,
    CONSTRAINT links_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.links_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.links_fid_seq OWNED BY released.links.fid;


CREATE TABLE released.nodes (
    fid integer NOT NULL,
    id text NOT NULL,
    name text,
    through boolean DEFAULT true NOT NULL,
    section boolean DEFAULT false NOT NULL,
    station text,
    fare_zone text,
    geom public.geometry(Point,4326),
    parking boolean DEFAULT false NOT NULL,
    CONSTRAINT nodes_id_not_blank CHECK ((id <> ''::text))
);


CREATE SEQUENCE released.nodes_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.nodes_fid_seq OWNED BY released.nodes.fid;


CREATE TABLE released.parameters (
    fid integer NOT NULL,
    name text NOT NULL,
    value text NOT NULL
);


CREATE SEQUENCE released.parameters_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.parameters_fid_seq OWNED BY released.parameters.fid;


CREATE TABLE released.pattern_shapes (
    fid integer NOT NULL,
    pattern integer NOT NULL,
    geom public.geometry(LineString,4326)
);


CREATE SEQUENCE released.pattern_shapes_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.pattern_shapes_fid_seq OWNED BY released.pattern_shapes.fid;


CREATE TABLE released.patterns (
    fid integer NOT NULL,
    route text NOT NULL,
    direction integer,
    headway double precision,
    CONSTRAINT patterns_direction_in_range CHECK ((direction >= 0)),
    CONSTRAINT patterns_headway_in_range CHECK ((headway >= (0)::double precision))
);


CREATE SEQUENCE released.patterns_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.patterns_fid_seq OWNED BY released.patterns.fid;


CREATE TABLE released.routes (
    fid integer NOT NULL,
    id text NOT NULL,
    name text,
    mode text,
    colour text,
    feed text,
    agency text,
    geom public.geometry(MultiLineString,4326),
    CONSTRAINT routes_id_not_blank CHECK ((id <> ''::text))
);


CREATE SEQUENCE released.routes_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.routes_fid_seq OWNED BY released.routes.fid;


CREATE TABLE released.runs (
    fid integer NOT NULL,
    name text NOT NULL,
    table_name text NOT NULL,
    saved text NOT NULL,
    fingerprint text NOT NULL,
    metadata text NOT NULL
);


CREATE SEQUENCE released.runs_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.runs_fid_seq OWNED BY released.runs.fid;


CREATE TABLE released.scenarios (
    fid integer NOT NULL,
    name text NOT NULL,
    definition text NOT NULL
);


CREATE SEQUENCE released.scenarios_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.scenarios_fid_seq OWNED BY released.scenarios.fid;


CREATE TABLE released.service_dates (
    fid integer NOT NULL,
    service text NOT NULL,
    date date NOT NULL,
    runs boolean DEFAULT true NOT NULL
);


CREATE SEQUENCE released.service_dates_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.service_dates_fid_seq OWNED BY released.service_dates.fid;


CREATE TABLE released.services (
    fid integer NOT NULL,
    id text NOT NULL,
    monday boolean DEFAULT false NOT NULL,
    tuesday boolean DEFAULT false NOT NULL,
    wednesday boolean DEFAULT false NOT NULL,
    thursday boolean DEFAULT false NOT NULL,
    friday boolean DEFAULT false NOT NULL,
    saturday boolean DEFAULT false NOT NULL,
    sunday boolean DEFAULT false NOT NULL,
    start_date date,
    end_date date,
    timezone text,
    CONSTRAINT services_id_not_blank CHECK ((id <> ''::text))
);


CREATE SEQUENCE released.services_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.services_fid_seq OWNED BY released.services.fid;


CREATE TABLE released.simple_vertices (
    fid integer NOT NULL,
    branch integer NOT NULL,
    node text NOT NULL,
    mode text,
    forward_time double precision,
    backward_time double precision,
    forward_distance double precision,
    backward_distance double precision
);


CREATE SEQUENCE released.simple_vertices_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.simple_vertices_fid_seq OWNED BY released.simple_vertices.fid;


CREATE TABLE released.skim_ferry (
    fid bigint NOT NULL,
    origin text NOT NULL,
    destination text NOT NULL,
    cost double precision,
    "time" double precision,
    in_vehicle double precision,
    first_wait double precision,
    transfer_wait double precision,
    walk double precision,
    boardings double precision,
    distance double precision,
    fare double precision
);


CREATE SEQUENCE released.skim_ferry_fid_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.skim_ferry_fid_seq OWNED BY released.skim_ferry.fid;


CREATE TABLE released.skim_later (
    fid bigint NOT NULL,
    origin text NOT NULL,
    destination text NOT NULL,
    cost double precision,
    "time" double precision,
    in_vehicle double precision,
    first_wait double precision,
    transfer_wait double precision,
    walk double precision,
    boardings double precision,
    distance double precision,
    fare double precision
);


CREATE SEQUENCE released.skim_later_fid_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.skim_later_fid_seq OWNED BY released.skim_later.fid;


CREATE TABLE released.skim_quicker (
    fid bigint NOT NULL,
    origin text NOT NULL,
    destination text NOT NULL,
    cost double precision,
    "time" double precision,
    in_vehicle double precision,
    first_wait double precision,
    transfer_wait double precision,
    walk double precision,
    boardings double precision,
    distance double precision,
    fare double precision
);


CREATE SEQUENCE released.skim_quicker_fid_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.skim_quicker_fid_seq OWNED BY released.skim_quicker.fid;


CREATE TABLE released.sources (
    fid integer NOT NULL,
    file text NOT NULL
);


CREATE SEQUENCE released.sources_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.sources_fid_seq OWNED BY released.sources.fid;


CREATE TABLE released.stage_fares (
    fid integer NOT NULL,
    sections integer NOT NULL,
    fare double precision NOT NULL,
    CONSTRAINT stage_fares_fare_in_range CHECK ((fare >= (0)::double precision)),
    CONSTRAINT stage_fares_sections_in_range CHECK ((sections >= 1))
);


CREATE SEQUENCE released.stage_fares_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.stage_fares_fid_seq OWNED BY released.stage_fares.fid;


CREATE TABLE released.timed_calls (
    fid integer NOT NULL,
    timing integer NOT NULL,
    call integer NOT NULL,
    arrival_seconds integer NOT NULL,
    departure_seconds integer NOT NULL
);


CREATE TABLE released.timings (
    fid integer NOT NULL,
    pattern integer NOT NULL
);


CREATE TABLE released.trips (
    fid integer NOT NULL,
    id text NOT NULL,
    timing integer NOT NULL,
    service text NOT NULL,
    start_seconds integer NOT NULL,
    block text,
    CONSTRAINT trips_id_not_blank CHECK ((id <> ''::text)),
    CONSTRAINT trips_start_seconds_in_range CHECK ((start_seconds >= 0))
);


CREATE VIEW released.stop_times AS
 SELECT trips.id AS trip,
    patterns.route,
    calls."position",
    calls.stop,
    (trips.start_seconds + timed_calls.arrival_seconds) AS arrival_seconds,
    (trips.start_seconds + timed_calls.departure_seconds) AS departure_seconds,
    calls.pickup,
    calls.drop_off
   FROM ((((released.trips
     JOIN released.timings ON ((timings.fid = trips.timing)))
     JOIN released.patterns ON ((patterns.fid = timings.pattern)))
     JOIN released.calls ON ((calls.pattern = patterns.fid)))
     LEFT JOIN released.timed_calls ON (((timed_calls.timing = timings.fid) AND (timed_calls.call = calls.fid))));


CREATE TABLE released.street_links (
    fid integer NOT NULL,
    from_node text NOT NULL,
    to_node text NOT NULL,
    straight boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
    "time" double precision NOT NULL,
    distance double precision,
    CONSTRAINT street_links_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.street_links_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.street_links_fid_seq OWNED BY released.street_links.fid;


CREATE TABLE released.street_nodes (
    fid integer NOT NULL,
    id text NOT NULL,
    name text,
    through boolean DEFAULT true NOT NULL,
    section boolean DEFAULT false NOT NULL,
    station text,
    fare_zone text,
    geom public.geometry(Point,4326),
    parking boolean DEFAULT false NOT NULL,
    CONSTRAINT street_nodes_id_not_blank CHECK ((id <> ''::text))
);


CREATE SEQUENCE released.street_nodes_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.street_nodes_fid_seq OWNED BY released.street_nodes.fid;


CREATE TABLE released.street_turns (
    fid integer NOT NULL,
    from_node text NOT NULL,
    via_node text NOT NULL,
    further_via text,
    to_node text NOT NULL,
    "time" double precision,
    forbidden boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
    CONSTRAINT street_turns_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.street_turns_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.street_turns_fid_seq OWNED BY released.street_turns.fid;


CREATE SEQUENCE released.timed_calls_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.timed_calls_fid_seq OWNED BY released.timed_calls.fid;


CREATE SEQUENCE released.timings_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.timings_fid_seq OWNED BY released.timings.fid;


CREATE TABLE released.transfers (
    fid integer NOT NULL,
    from_node text NOT NULL,
    to_node text NOT NULL,
    from_route text,
    to_route text,
    "time" double precision,
    penalty double precision,
    forbidden boolean DEFAULT false NOT NULL,
    advisory boolean DEFAULT false NOT NULL,
    timed boolean DEFAULT false NOT NULL,
    CONSTRAINT transfers_penalty_in_range CHECK ((penalty >= (0)::double precision)),
    CONSTRAINT transfers_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.transfers_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.transfers_fid_seq OWNED BY released.transfers.fid;


CREATE TABLE released.transitnet_copies (
    fid integer NOT NULL,
    part text NOT NULL,
    stamp text NOT NULL,
    piece bytea NOT NULL
);
ALTER TABLE ONLY released.transitnet_copies ALTER COLUMN piece SET STORAGE EXTERNAL;


CREATE SEQUENCE released.transitnet_copies_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.transitnet_copies_fid_seq OWNED BY released.transitnet_copies.fid;


CREATE TABLE released.transitnet_project (
    fid integer NOT NULL,
    transit boolean DEFAULT false NOT NULL,
    geographic boolean DEFAULT false NOT NULL,
    mode text,
    timezone text,
    imported_under text,
    imported_zones text
);


CREATE SEQUENCE released.transitnet_project_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.transitnet_project_fid_seq OWNED BY released.transitnet_project.fid;


CREATE TABLE released.trip_transfers (
    fid integer NOT NULL,
    kind integer NOT NULL,
    from_node text,
    to_node text,
    from_route text,
    to_route text,
    from_trip text,
    to_trip text,
    "time" double precision,
    CONSTRAINT trip_transfers_kind_in_range CHECK ((kind >= 0)),
    CONSTRAINT trip_transfers_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.trip_transfers_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.trip_transfers_fid_seq OWNED BY released.trip_transfers.fid;


CREATE SEQUENCE released.trips_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.trips_fid_seq OWNED BY released.trips.fid;


CREATE TABLE released.turns (
    fid integer NOT NULL,
    from_node text NOT NULL,
    via_node text NOT NULL,
    further_via text,
    to_node text NOT NULL,
    "time" double precision,
    forbidden boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
    CONSTRAINT turns_time_in_range CHECK (("time" >= (0)::double precision))
);


CREATE SEQUENCE released.turns_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.turns_fid_seq OWNED BY released.turns.fid;


CREATE TABLE released.zone_shapes (
    fid integer NOT NULL,
    zone text NOT NULL,
    geom public.geometry(Geometry,4326)
);


CREATE SEQUENCE released.zone_shapes_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.zone_shapes_fid_seq OWNED BY released.zone_shapes.fid;


CREATE TABLE released.zones (
    fid integer NOT NULL,
    id text NOT NULL,
    node text,
    geom public.geometry(Point,4326),
    name text,
    jobs double precision,
    "ID_2" double precision,
    CONSTRAINT zones_id_not_blank CHECK ((id <> ''::text))
);


CREATE SEQUENCE released.zones_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE released.zones_fid_seq OWNED BY released.zones.fid;


ALTER TABLE ONLY released.bicycle_links ALTER COLUMN fid SET DEFAULT nextval('released.bicycle_links_fid_seq'::regclass);


ALTER TABLE ONLY released.bicycle_nodes ALTER COLUMN fid SET DEFAULT nextval('released.bicycle_nodes_fid_seq'::regclass);


ALTER TABLE ONLY released.bicycle_turns ALTER COLUMN fid SET DEFAULT nextval('released.bicycle_turns_fid_seq'::regclass);


ALTER TABLE ONLY released.branches ALTER COLUMN fid SET DEFAULT nextval('released.branches_fid_seq'::regclass);


ALTER TABLE ONLY released.calls ALTER COLUMN fid SET DEFAULT nextval('released.calls_fid_seq'::regclass);


ALTER TABLE ONLY released.car_links ALTER COLUMN fid SET DEFAULT nextval('released.car_links_fid_seq'::regclass);


ALTER TABLE ONLY released.car_nodes ALTER COLUMN fid SET DEFAULT nextval('released.car_nodes_fid_seq'::regclass);


ALTER TABLE ONLY released.car_turns ALTER COLUMN fid SET DEFAULT nextval('released.car_turns_fid_seq'::regclass);


ALTER TABLE ONLY released.column_names ALTER COLUMN fid SET DEFAULT nextval('released.column_names_fid_seq'::regclass);


ALTER TABLE ONLY released.compressed_links ALTER COLUMN fid SET DEFAULT nextval('released.compressed_links_fid_seq'::regclass);


ALTER TABLE ONLY released.decomposition ALTER COLUMN fid SET DEFAULT nextval('released.decomposition_fid_seq'::regclass);


ALTER TABLE ONLY released.fare_rules ALTER COLUMN fid SET DEFAULT nextval('released.fare_rules_fid_seq'::regclass);


ALTER TABLE ONLY released.fares ALTER COLUMN fid SET DEFAULT nextval('released.fares_fid_seq'::regclass);


ALTER TABLE ONLY released.frequencies ALTER COLUMN fid SET DEFAULT nextval('released.frequencies_fid_seq'::regclass);


ALTER TABLE ONLY released.import_notes ALTER COLUMN fid SET DEFAULT nextval('released.import_notes_fid_seq'::regclass);


ALTER TABLE ONLY released.link_vertices ALTER COLUMN fid SET DEFAULT nextval('released.link_vertices_fid_seq'::regclass);


ALTER TABLE ONLY released.links ALTER COLUMN fid SET DEFAULT nextval('released.links_fid_seq'::regclass);


ALTER TABLE ONLY released.nodes ALTER COLUMN fid SET DEFAULT nextval('released.nodes_fid_seq'::regclass);


ALTER TABLE ONLY released.parameters ALTER COLUMN fid SET DEFAULT nextval('released.parameters_fid_seq'::regclass);


ALTER TABLE ONLY released.pattern_shapes ALTER COLUMN fid SET DEFAULT nextval('released.pattern_shapes_fid_seq'::regclass);


ALTER TABLE ONLY released.patterns ALTER COLUMN fid SET DEFAULT nextval('released.patterns_fid_seq'::regclass);


ALTER TABLE ONLY released.routes ALTER COLUMN fid SET DEFAULT nextval('released.routes_fid_seq'::regclass);


ALTER TABLE ONLY released.runs ALTER COLUMN fid SET DEFAULT nextval('released.runs_fid_seq'::regclass);


ALTER TABLE ONLY released.scenarios ALTER COLUMN fid SET DEFAULT nextval('released.scenarios_fid_seq'::regclass);


ALTER TABLE ONLY released.service_dates ALTER COLUMN fid SET DEFAULT nextval('released.service_dates_fid_seq'::regclass);


ALTER TABLE ONLY released.services ALTER COLUMN fid SET DEFAULT nextval('released.services_fid_seq'::regclass);


ALTER TABLE ONLY released.simple_vertices ALTER COLUMN fid SET DEFAULT nextval('released.simple_vertices_fid_seq'::regclass);


ALTER TABLE ONLY released.skim_ferry ALTER COLUMN fid SET DEFAULT nextval('released.skim_ferry_fid_seq'::regclass);


ALTER TABLE ONLY released.skim_later ALTER COLUMN fid SET DEFAULT nextval('released.skim_later_fid_seq'::regclass);


ALTER TABLE ONLY released.skim_quicker ALTER COLUMN fid SET DEFAULT nextval('released.skim_quicker_fid_seq'::regclass);


ALTER TABLE ONLY released.sources ALTER COLUMN fid SET DEFAULT nextval('released.sources_fid_seq'::regclass);


ALTER TABLE ONLY released.stage_fares ALTER COLUMN fid SET DEFAULT nextval('released.stage_fares_fid_seq'::regclass);


ALTER TABLE ONLY released.street_links ALTER COLUMN fid SET DEFAULT nextval('released.street_links_fid_seq'::regclass);


ALTER TABLE ONLY released.street_nodes ALTER COLUMN fid SET DEFAULT nextval('released.street_nodes_fid_seq'::regclass);


ALTER TABLE ONLY released.street_turns ALTER COLUMN fid SET DEFAULT nextval('released.street_turns_fid_seq'::regclass);


ALTER TABLE ONLY released.timed_calls ALTER COLUMN fid SET DEFAULT nextval('released.timed_calls_fid_seq'::regclass);


ALTER TABLE ONLY released.timings ALTER COLUMN fid SET DEFAULT nextval('released.timings_fid_seq'::regclass);


ALTER TABLE ONLY released.transfers ALTER COLUMN fid SET DEFAULT nextval('released.transfers_fid_seq'::regclass);


ALTER TABLE ONLY released.transitnet_copies ALTER COLUMN fid SET DEFAULT nextval('released.transitnet_copies_fid_seq'::regclass);


ALTER TABLE ONLY released.transitnet_project ALTER COLUMN fid SET DEFAULT nextval('released.transitnet_project_fid_seq'::regclass);


ALTER TABLE ONLY released.trip_transfers ALTER COLUMN fid SET DEFAULT nextval('released.trip_transfers_fid_seq'::regclass);


ALTER TABLE ONLY released.trips ALTER COLUMN fid SET DEFAULT nextval('released.trips_fid_seq'::regclass);


ALTER TABLE ONLY released.turns ALTER COLUMN fid SET DEFAULT nextval('released.turns_fid_seq'::regclass);


ALTER TABLE ONLY released.zone_shapes ALTER COLUMN fid SET DEFAULT nextval('released.zone_shapes_fid_seq'::regclass);


ALTER TABLE ONLY released.zones ALTER COLUMN fid SET DEFAULT nextval('released.zones_fid_seq'::regclass);


INSERT INTO released.alembic_version VALUES ('0002');


INSERT INTO released.bicycle_links VALUES (1, '0', '1', true, '0102000020E61000000200000000000000000000000000000000000000FCA9F1D24D62503F0000000000000000', 5.094572997602054);
INSERT INTO released.bicycle_links VALUES (2, '2', '3', true, '0102000020E6100000020000000000000000000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503F', 8.603709570607482);
INSERT INTO released.bicycle_links VALUES (3, '0', '2', true, '0102000020E610000002000000000000000000000000000000000000000000000000000000FCA9F1D24D62503F', 2.15327690175707);
INSERT INTO released.bicycle_links VALUES (4, '1', '3', true, '0102000020E610000002000000FCA9F1D24D62503F0000000000000000FCA9F1D24D62503FFCA9F1D24D62503F', 8.58919557709795);
INSERT INTO released.bicycle_links VALUES (5, '1', '0', true, '0102000020E610000002000000FCA9F1D24D62503F000000000000000000000000000000000000000000000000', 3.4946516160838836);
INSERT INTO released.bicycle_links VALUES (6, '3', '2', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62503F0000000000000000FCA9F1D24D62503F', 4.386611591780605);
INSERT INTO released.bicycle_links VALUES (7, '2', '0', true, '0102000020E6100000020000000000000000000000FCA9F1D24D62503F00000000000000000000000000000000', 7.621620750563534);
INSERT INTO released.bicycle_links VALUES (8, '3', '1', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503F0000000000000000', 4.27359309095329);


INSERT INTO released.bicycle_nodes VALUES (1, '0', NULL, true, false, NULL, NULL, '0101000020E610000000000000000000000000000000000000', false);
INSERT INTO released.bicycle_nodes VALUES (2, '1', NULL, true, false, NULL, NULL, '0101000020E6100000FCA9F1D24D62503F0000000000000000', false);
INSERT INTO released.bicycle_nodes VALUES (3, '2', NULL, true, false, NULL, NULL, '0101000020E61000000000000000000000FCA9F1D24D62503F', false);
INSERT INTO released.bicycle_nodes VALUES (4, '3', NULL, true, false, NULL, NULL, '0101000020E6100000FCA9F1D24D62503FFCA9F1D24D62503F', false);


INSERT INTO released.branches VALUES (1, 'connecting', 'O''Neil"; DROP TABLE nodes; --', '\N	:a
', false, '0102000020E6100000020000003D0AD7A3703D2440E17A14AE470149C04444444444442440C3F5285C8F0249C0', NULL, 2.8333333333333335, NULL, 0.6666666666666666, NULL);
INSERT INTO released.branches VALUES (2, 'trivial', 'NULL', 'O''Neil"; DROP TABLE nodes; --', false, '0102000020E610000002000000F6285C8FC235244000000000000049C03D0AD7A3703D2440E17A14AE470149C0', NULL, 3.245209357683541, NULL, 1.3218143999177687, NULL);
INSERT INTO released.branches VALUES (3, 'trivial', 's1', 's2', true, '0102000020E610000002000000333333333333244000000000000049C03D0AD7A3703D2440E17A14AE470149C0', 'walk', 20, 20, 1.8, 1.8);
INSERT INTO released.branches VALUES (4, 'connecting', '1', '5', true, '0102000020E610000003000000FCA9F1D24D62503F0000000000000000FCA9F1D24D62603F0000000000000000FCA9F1D24D62603FFCA9F1D24D62503F', 'car', 8.507293641834345, 2.4952419716074186, NULL, NULL);
INSERT INTO released.branches VALUES (5, 'trivial', '3', '4', true, '0102000020E6100000020000000000000000000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503F', 'car', 1.3277881914895575, 6.8372435714395525, NULL, NULL);
INSERT INTO released.branches VALUES (6, 'trivial', '4', '5', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62603FFCA9F1D24D62503F', 'car', 1.1322210842282328, 2.405244964820472, NULL, NULL);
INSERT INTO released.branches VALUES (7, 'connecting', '7', '5', true, '0102000020E610000003000000FCA9F1D24D62503FFCA9F1D24D62603FFCA9F1D24D62603FFCA9F1D24D62603FFCA9F1D24D62603FFCA9F1D24D62503F', 'car', 14.479560710815775, 6.3535977633539185, NULL, NULL);
INSERT INTO released.branches VALUES (8, 'trivial', '1', '4', true, '0102000020E610000002000000FCA9F1D24D62503F0000000000000000FCA9F1D24D62503FFCA9F1D24D62503F', 'car', 6.835972487871987, 4.381497769581268, NULL, NULL);
INSERT INTO released.branches VALUES (9, 'connecting', '3', '7', true, '0102000020E6100000030000000000000000000000FCA9F1D24D62503F0000000000000000FCA9F1D24D62603FFCA9F1D24D62503FFCA9F1D24D62603F', 'car', 15.986741303904326, 9.899697590795604, NULL, NULL);
INSERT INTO released.branches VALUES (10, 'trivial', '4', '7', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62603F', 'car', 7.526828432972257, 6.364995317549043, NULL, NULL);
INSERT INTO released.branches VALUES (11, 'connecting', '1', '3', true, '0102000020E610000003000000FCA9F1D24D62503F0000000000000000000000000000000000000000000000000000000000000000FCA9F1D24D62503F', 'car', 13.712320418837994, 9.493388622870713, NULL, NULL);
INSERT INTO released.branches VALUES (12, 'polygon', '0', '0', true, '0102000020E61000000500000000000000000000000000000000000000FCA9F1D24D62503F0000000000000000FCA9F1D24D62503FFCA9F1D24D62503F0000000000000000FCA9F1D24D62503F00000000000000000000000000000000', 'bicycle', 25.692000917044144, 18.525231179401725, NULL, NULL);


INSERT INTO released.calls VALUES (1, 1, 1, 'O''Neil"; DROP TABLE nodes; --', true, true, NULL);
INSERT INTO released.calls VALUES (2, 1, 2, '駅 %s ?', true, true, 2.5);
INSERT INTO released.calls VALUES (3, 1, 3, '\N	:a
', true, true, NULL);
INSERT INTO released.calls VALUES (4, 2, 1, '007', true, false, NULL);
INSERT INTO released.calls VALUES (5, 2, 2, '7', false, true, NULL);
INSERT INTO released.calls VALUES (6, 2, 3, 'O''Neil"; DROP TABLE nodes; --', true, true, NULL);
INSERT INTO released.calls VALUES (7, 2, 4, '駅 %s ?', true, true, NULL);


INSERT INTO released.car_links VALUES (1, '0', '1', true, '0102000020E61000000200000000000000000000000000000000000000FCA9F1D24D62503F0000000000000000', 6.0956934985716344, 'primary');
INSERT INTO released.car_links VALUES (2, '1', '2', true, '0102000020E610000002000000FCA9F1D24D62503F0000000000000000FCA9F1D24D62603F0000000000000000', 3.1582937101109625, 'primary');
INSERT INTO released.car_links VALUES (3, '3', '4', true, '0102000020E6100000020000000000000000000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503F', 1.3277881914895575, 'primary');
INSERT INTO released.car_links VALUES (4, '4', '5', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62603FFCA9F1D24D62503F', 1.1322210842282328, 'primary');
INSERT INTO released.car_links VALUES (5, '6', '7', true, '0102000020E6100000020000000000000000000000FCA9F1D24D62603FFCA9F1D24D62503FFCA9F1D24D62603F', 7.506161913602179, 'primary');
INSERT INTO released.car_links VALUES (6, '7', '8', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62603FFCA9F1D24D62603FFCA9F1D24D62603F', 8.302044618221775, 'primary');
INSERT INTO released.car_links VALUES (7, '0', '3', true, '0102000020E610000002000000000000000000000000000000000000000000000000000000FCA9F1D24D62503F', 5.853086206137439, 'primary');
INSERT INTO released.car_links VALUES (8, '1', '4', true, '0102000020E610000002000000FCA9F1D24D62503F0000000000000000FCA9F1D24D62503FFCA9F1D24D62503F', 6.835972487871987, 'primary');
INSERT INTO released.car_links VALUES (9, '2', '5', true, '0102000020E610000002000000FCA9F1D24D62603F0000000000000000FCA9F1D24D62603FFCA9F1D24D62503F', 5.348999931723383, 'primary');
INSERT INTO released.car_links VALUES (10, '3', '6', true, '0102000020E6100000020000000000000000000000FCA9F1D24D62503F0000000000000000FCA9F1D24D62603F', 8.480579390302147, 'primary');
INSERT INTO released.car_links VALUES (11, '4', '7', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62603F', 7.526828432972257, 'primary');
INSERT INTO released.car_links VALUES (12, '5', '8', true, '0102000020E610000002000000FCA9F1D24D62603FFCA9F1D24D62503FFCA9F1D24D62603FFCA9F1D24D62603F', 1.0219080013611848, 'primary');
INSERT INTO released.car_links VALUES (13, '1', '0', true, '0102000020E610000002000000FCA9F1D24D62503F000000000000000000000000000000000000000000000000', 7.859234212700555, 'primary');
INSERT INTO released.car_links VALUES (14, '2', '1', true, '0102000020E610000002000000FCA9F1D24D62603F0000000000000000FCA9F1D24D62503F0000000000000000', 1.2686846024437148, 'primary');
INSERT INTO released.car_links VALUES (15, '4', '3', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62503F0000000000000000FCA9F1D24D62503F', 6.8372435714395525, 'primary');
INSERT INTO released.car_links VALUES (16, '5', '4', true, '0102000020E610000002000000FCA9F1D24D62603FFCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503F', 2.405244964820472, 'primary');
INSERT INTO released.car_links VALUES (17, '7', '6', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62603F0000000000000000FCA9F1D24D62603F', 7.905431378799093, 'primary');
INSERT INTO released.car_links VALUES (18, '8', '7', true, '0102000020E610000002000000FCA9F1D24D62603FFCA9F1D24D62603FFCA9F1D24D62503FFCA9F1D24D62603F', 5.331689761992734, 'primary');
INSERT INTO released.car_links VALUES (19, '3', '0', true, '0102000020E6100000020000000000000000000000FCA9F1D24D62503F00000000000000000000000000000000', 3.3976951242990783, 'primary');
INSERT INTO released.car_links VALUES (20, '4', '1', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503F0000000000000000', 4.381497769581268, 'primary');
INSERT INTO released.car_links VALUES (21, '5', '2', true, '0102000020E610000002000000FCA9F1D24D62603FFCA9F1D24D62503FFCA9F1D24D62603F0000000000000000', 1.2265573691637037, 'primary');
INSERT INTO released.car_links VALUES (22, '6', '3', true, '0102000020E6100000020000000000000000000000FCA9F1D24D62603F0000000000000000FCA9F1D24D62503F', 1.9942662119965116, 'primary');
INSERT INTO released.car_links VALUES (23, '7', '4', true, '0102000020E610000002000000FCA9F1D24D62503FFCA9F1D24D62603FFCA9F1D24D62503FFCA9F1D24D62503F', 6.364995317549043, 'primary');
INSERT INTO released.car_links VALUES (24, '8', '5', true, '0102000020E610000002000000FCA9F1D24D62603FFCA9F1D24D62603FFCA9F1D24D62603FFCA9F1D24D62503F', 6.177516092594001, 'primary');


INSERT INTO released.car_nodes VALUES (1, '0', NULL, true, false, NULL, NULL, '0101000020E610000000000000000000000000000000000000', false);
INSERT INTO released.car_nodes VALUES (2, '1', NULL, true, false, NULL, NULL, '0101000020E6100000FCA9F1D24D62503F0000000000000000', false);
INSERT INTO released.car_nodes VALUES (3, '2', NULL, true, false, NULL, NULL, '0101000020E6100000FCA9F1D24D62603F0000000000000000', false);
INSERT INTO released.car_nodes VALUES (4, '3', NULL, true, false, NULL, NULL, '0101000020E61000000000000000000000FCA9F1D24D62503F', false);
INSERT INTO released.car_nodes VALUES (5, '4', NULL, true, false, NULL, NULL, '0101000020E6100000FCA9F1D24D62503FFCA9F1D24D62503F', false);
INSERT INTO released.car_nodes VALUES (6, '5', NULL, true, false, NULL, NULL, '0101000020E6100000FCA9F1D24D62603FFCA9F1D24D62503F', false);
INSERT INTO released.car_nodes VALUES (7, '6', NULL, true, false, NULL, NULL, '0101000020E61000000000000000000000FCA9F1D24D62603F', false);
INSERT INTO released.car_nodes VALUES (8, '7', NULL, true, false, NULL, NULL, '0101000020E6100000FCA9F1D24D62503FFCA9F1D24D62603F', false);
INSERT INTO released.car_nodes VALUES (9, '8', NULL, true, false, NULL, NULL, '0101000020E6100000FCA9F1D24D62603FFCA9F1D24D62603F', false);


INSERT INTO released.car_turns VALUES (1, '2', '3', NULL, '4', 0, true, '0102000020E610000003000000FCA9F1D24D62603F00000000000000000000000000000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503F');
INSERT INTO released.car_turns VALUES (2, '2', '3', '["4", "4", "3"]', '0', 0.25, false, '0102000020E610000006000000FCA9F1D24D62603F00000000000000000000000000000000FCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503FFCA9F1D24D62503F0000000000000000FCA9F1D24D62503F00000000000000000000000000000000');


INSERT INTO released.column_names VALUES (1, 'links', 'Time_2', 'Time');
INSERT INTO released.column_names VALUES (2, 'links', 'geom_2', 'geom');
INSERT INTO released.column_names VALUES (3, 'links', 'to_ll _s_ é', 'to"ll %s; é');
INSERT INTO released.column_names VALUES (4, 'links', 'long long long long long long long long long lon', 'long long long long long long long long long long long long long long long long long long long long ');
INSERT INTO released.column_names VALUES (5, 'links', 'xmin_2', 'xmin');
INSERT INTO released.column_names VALUES (6, 'links', 'TIME_3', 'TIME');
INSERT INTO released.column_names VALUES (7, 'zones', 'ID_2', 'ID');


INSERT INTO released.compressed_links VALUES (1, 1, 'O''Neil"; DROP TABLE nodes; --', '\N	:a
', NULL, 2.8333333333333335, 0.6666666666666666);
INSERT INTO released.compressed_links VALUES (2, 2, 'NULL', 'O''Neil"; DROP TABLE nodes; --', NULL, 3.245209357683541, 1.3218143999177687);
INSERT INTO released.compressed_links VALUES (3, 3, 's1', 's2', 'walk', 20, 1.8);
INSERT INTO released.compressed_links VALUES (4, 3, 's2', 's1', 'walk', 20, 1.8);
INSERT INTO released.compressed_links VALUES (5, 11, '1', '3', 'car', 13.712320418837994, NULL);
INSERT INTO released.compressed_links VALUES (6, 8, '1', '4', 'car', 6.835972487871987, NULL);
INSERT INTO released.compressed_links VALUES (7, 4, '1', '5', 'car', 8.507293641834345, NULL);
INSERT INTO released.compressed_links VALUES (8, 11, '3', '1', 'car', 9.493388622870713, NULL);
INSERT INTO released.compressed_links VALUES (9, 5, '3', '4', 'car', 1.3277881914895575, NULL);
INSERT INTO released.compressed_links VALUES (10, 9, '3', '7', 'car', 15.986741303904326, NULL);
INSERT INTO released.compressed_links VALUES (11, 8, '4', '1', 'car', 4.381497769581268, NULL);
INSERT INTO released.compressed_links VALUES (12, 5, '4', '3', 'car', 6.8372435714395525, NULL);
INSERT INTO released.compressed_links VALUES (13, 6, '4', '5', 'car', 1.1322210842282328, NULL);
INSERT INTO released.compressed_links VALUES (14, 10, '4', '7', 'car', 7.526828432972257, NULL);
INSERT INTO released.compressed_links VALUES (15, 4, '5', '1', 'car', 2.4952419716074186, NULL);
INSERT INTO released.compressed_links VALUES (16, 6, '5', '4', 'car', 2.405244964820472, NULL);
INSERT INTO released.compressed_links VALUES (17, 7, '5', '7', 'car', 6.3535977633539185, NULL);
INSERT INTO released.compressed_links VALUES (18, 9, '7', '3', 'car', 9.899697590795604, NULL);
INSERT INTO released.compressed_links VALUES (19, 10, '7', '4', 'car', 6.364995317549043, NULL);
INSERT INTO released.compressed_links VALUES (20, 7, '7', '5', 'car', 14.479560710815775, NULL);


INSERT INTO released.decomposition VALUES (1, 'e779c1f644487b1d4d550c1a878e2dc6', 'df59d3cffbd5b9acd7713d86d77d0947', 4, 3, '\x0200000003000000', NULL);
INSERT INTO released.decomposition VALUES (2, 'f8fef6679068359cb6cfb6bb972ba9ea', '85a59f6e25e86d97f6f9947726f99137', 2, 2, '\x0000000001000000', 'walk');
INSERT INTO released.decomposition VALUES (3, 'e85eecf87916740a25cf3ec25f954aca', '2eac9261d39ec1f24eb864c953c73958', 9, 24, '\x0700000003000000040000000100000005000000', 'car');
INSERT INTO released.decomposition VALUES (4, '8b8e7c1d7eee8d71a2b566a241ed0fa6', '12575343b4a1131cf7211afedff8ddd1', 4, 8, '\x00000000', 'bicycle');


INSERT INTO released.fare_rules VALUES (1, 'day', NULL, 'A', NULL, NULL);
INSERT INTO released.fare_rules VALUES (2, 'one', 'T''1', NULL, 'B', 'A');


INSERT INTO released.fares VALUES (1, 'one', 2.1, 'EUR', 0, NULL, 'a', 'city');
INSERT INTO released.fares VALUES (2, 'day', 0, NULL, NULL, 90, 'b', NULL);


INSERT INTO released.frequencies VALUES (1, 't1', 25200, 32400, 600, true);


INSERT INTO released.import_notes VALUES (1, 'a''.zip', 'dropped', 2, 'odd trips', 7);
INSERT INTO released.import_notes VALUES (2, 'b', 'assumed', 1, 'things', NULL);


INSERT INTO released.link_vertices VALUES (1, 'O''Neil"; DROP TABLE nodes; --', '0101000020E61000003D0AD7A3703D2440E17A14AE470149C0', NULL);
INSERT INTO released.link_vertices VALUES (2, '\N	:a
', NULL, NULL);
INSERT INTO released.link_vertices VALUES (3, 'NULL', '0101000020E6100000F6285C8FC235244000000000000049C0', NULL);
INSERT INTO released.link_vertices VALUES (4, 's1', '0101000020E6100000333333333333244000000000000049C0', 'walk');
INSERT INTO released.link_vertices VALUES (5, 's2', '0101000020E61000003D0AD7A3703D2440E17A14AE470149C0', 'walk');
INSERT INTO released.link_vertices VALUES (6, '1', '0101000020E6100000FCA9F1D24D62503F0000000000000000', 'car');
INSERT INTO released.link_vertices VALUES (7, '3', '0101000020E61000000000000000000000FCA9F1D24D62503F', 'car');
INSERT INTO released.link_vertices VALUES (8, '4', '0101000020E6100000FCA9F1D24D62503FFCA9F1D24D62503F', 'car');
INSERT INTO released.link_vertices VALUES (9, '5', '0101000020E6100000FCA9F1D24D62603FFCA9F1D24D62503F', 'car');
INSERT INTO released.link_vertices VALUES (10, '7', '0101000020E6100000FCA9F1D24D62503FFCA9F1D24D62603F', 'car');
INSERT INTO released.link_vertices VALUES (11, '0', '0101000020E610000000000000000000000000000000000000', 'bicycle');


INSERT INTO released.links VALUES (1, 'O''Neil"; DROP TABLE nodes; --', '駅 %s ?', false, '0102000020E6100000030000003D0AD7A3703D2440E17A14AE470149C0C3F5285C8F42244000000000000049C06ABC749318442440C3F5285C8F0249C0', 0.3333333333333333, 0.6666666666666666, 1, 1.3333333333333333, 1.6666666666666665, 2, 2.333333333333333, 'Rue d''Été', NULL);
INSERT INTO released.links VALUES (2, '駅 %s ?', '\N	:a
', true, NULL, 0, 0, 0, 0, 0, 0, 0, NULL, NULL);
INSERT INTO released.links VALUES (3, '駅 %s ?', '\N	:a
', true, NULL, 'Infinity', 'Infinity', 'Infinity', 'Infinity', 'Infinity', 'Infinity', 'Infinity', 'a', NULL);
INSERT INTO released.links VALUES (4, '\N	:a
', '\N	:a
', true, NULL, 1e-300, 2e-300, 3e-300, 4e-300, 5e-300, 6e-300, 7e-300, 'a', '7');


INSERT INTO released.nodes VALUES (1, '007', 'Gare', true, false, 'NULL', 'A', '0101000020E6100000333333333333244000000000000049C0', true);
INSERT INTO released.nodes VALUES (2, '7', NULL, true, true, 'NULL', 'A', '0101000020E6100000B81E85EB5138244000000000000049C0', false);
INSERT INTO released.nodes VALUES (3, 'O''Neil"; DROP TABLE nodes; --', 'Ålesund', false, false, NULL, 'B', '0101000020E61000003D0AD7A3703D2440E17A14AE470149C0', false);
INSERT INTO released.nodes VALUES (4, '駅 %s ?', '東', true, false, NULL, NULL, '0101000020E61000004444444444442440C3F5285C8F0249C0', false);
INSERT INTO released.nodes VALUES (5, '\N	:a
', NULL, true, false, NULL, NULL, NULL, false);
INSERT INTO released.nodes VALUES (6, 'NULL', 'station', true, false, NULL, NULL, '0101000020E6100000F6285C8FC235244000000000000049C0', false);


INSERT INTO released.parameters VALUES (1, 'transfer_penalty', '3.0');


INSERT INTO released.pattern_shapes VALUES (1, 1, '0102000020E610000003000000333333333333244000000000000049C03D0AD7A3703D24401F85EB51B8FE48C048E17A14AE472440C3F5285C8F0249C0');


INSERT INTO released.patterns VALUES (1, '2', NULL, 7.5);
INSERT INTO released.patterns VALUES (2, 'T''1', 1, NULL);


INSERT INTO released.routes VALUES (1, 'T''1', 'Tram', 'tram', 'FF0000', 'a', 'city', '0105000020E610000001000000010200000004000000333333333333244000000000000049C0B81E85EB5138244000000000000049C03D0AD7A3703D2440E17A14AE470149C04444444444442440C3F5285C8F0249C0');
INSERT INTO released.routes VALUES (2, '2', NULL, 'bus', NULL, NULL, NULL, '0105000020E610000001000000010200000003000000333333333333244000000000000049C03D0AD7A3703D24401F85EB51B8FE48C048E17A14AE472440C3F5285C8F0249C0');


INSERT INTO released.runs VALUES (1, 'later', 'skim_later', '2026-12-25T01:14:11Z', '52e65bad4dea18fb9af6aa604e1c3eae', '{"source": "city.gpkg", "scenario": "later", "method": "strategies", "date": "2026-03-02", "period": "07:00-09:00", "modes": null, "between": "zones", "intrazonal": "zero", "parameters": {"wait_factor": 0.5, "first_wait_weight": 2.0, "transfer_wait_weight": 2.0, "walk_weight": 2.0, "transfer_penalty": 3.0, "boarding_penalty": 0.0, "max_first_wait": null, "walk_speed": 4.5, "walk_detour": 1.3, "transfer_radius": 300.0, "access_radius": 800.0, "max_transfers": null, "allow_walk_only": false, "max_access_time": 20.0, "parking_time": null, "unpriced_fare": null, "board_slack": 1.0, "max_time": 120.0, "draws": 5, "seed": 0, "u_turn_penalty": null, "delay": "bpr", "alpha": 0.15, "beta": 4.0, "weights.time": 1.0}, "fare_method": "path", "currency": "EUR"}');
INSERT INTO released.runs VALUES (2, 'ferry', 'skim_ferry', '2026-12-25T01:14:11Z', '6a50d3cb1fe857c39aa2309ffa6bde23', '{"source": "city.gpkg", "scenario": "ferry", "method": "strategies", "date": "2026-03-02", "period": "07:00-09:00", "modes": null, "between": "zones", "intrazonal": "zero", "parameters": {"wait_factor": 0.5, "first_wait_weight": 2.0, "transfer_wait_weight": 2.0, "walk_weight": 2.0, "transfer_penalty": 3.0, "boarding_penalty": 0.0, "max_first_wait": null, "walk_speed": 4.0, "walk_detour": 1.3, "transfer_radius": 300.0, "access_radius": 800.0, "max_transfers": null, "allow_walk_only": false, "max_access_time": 20.0, "parking_time": null, "unpriced_fare": null, "board_slack": 1.0, "max_time": 120.0, "draws": 5, "seed": 0, "u_turn_penalty": null, "delay": "bpr", "alpha": 0.15, "beta": 4.0, "weights.time": 1.0}, "fare_method": "path", "currency": "EUR"}');
INSERT INTO released.runs VALUES (3, 'quicker', 'skim_quicker', '2026-12-25T01:14:11Z', '2ae498b34a4b328654d1ab93766d2984', '{"source": "city.gpkg", "scenario": "quicker", "method": "strategies", "date": "2026-03-02", "period": "07:00-09:00", "modes": null, "between": "zones", "intrazonal": "zero", "parameters": {"wait_factor": 0.5, "first_wait_weight": 2.0, "transfer_wait_weight": 2.0, "walk_weight": 2.0, "transfer_penalty": 3.0, "boarding_penalty": 0.0, "max_first_wait": null, "walk_speed": 4.5, "walk_detour": 1.3, "transfer_radius": 300.0, "access_radius": 800.0, "max_transfers": null, "allow_walk_only": false, "max_access_time": 20.0, "parking_time": null, "unpriced_fare": null, "board_slack": 1.0, "max_time": 120.0, "draws": 5, "seed": 0, "u_turn_penalty": null, "delay": "bpr", "alpha": 0.15, "beta": 4.0, "weights.time": 1.0}, "fare_method": "path", "currency": "EUR"}');


INSERT INTO released.scenarios VALUES (1, 'often', '[[edit]]
action = "change"
route = "2"
headway = 5
');
INSERT INTO released.scenarios VALUES (2, 'later', 'base = "often"
[[edit]]
action = "close"
stop = "7"
');
INSERT INTO released.scenarios VALUES (3, 'ferry', '# A comment, which is kept.
warning = "The times are guesses."
edit = [
  { action = "add", stop = "quay", lon = 10.101, lat = -50.001, name = "Quay", parking = true },
  { action = "add", route = "F", mode = "ferry", stops = ["quay", [10.12, -50.011]], times = [4], headway = 6, two_way = true, fare = 2.5 },
  { action = "add", route = "L", line = [[10.1, -50.002], [10.13, -50.02]], stop_spacing = 900, speed = 30, dwell = 0.5, headway = 10, fare_like = "2" },
  { action = "change", stop = "7", name = "Seven", fare_zone = "B" },
]
[params]
walk_speed = 4
');
INSERT INTO released.scenarios VALUES (4, 'quicker', 'edit = [
  { action = "change", route = "2", speed_factor = 2, frequency_factor = 2, name = "Two" },
  { action = "close", route = "T''1" },
]
');
INSERT INTO released.scenarios VALUES (5, 'rerouted', 'edit = [{ action = "change", route = "T''1", stops = ["007", "7"] }]
');
INSERT INTO released.scenarios VALUES (6, 'works', 'edit = [
  { action = "close", link = ["0", "1"], two_way = true, by = "car" },
  { action = "change", link = ["1", "2"], time = 9, by = ["car"] },
  { action = "add", link = ["0", "8"], time = 1, class = "primary", by = "car" },
  { action = "close", turn = ["3", "4", "5"], by = "car" },
  { action = "change", links = "from,to,time\n4,7,2.5\n", by = "car" },
]
');


INSERT INTO released.service_dates VALUES (1, 'odd', '2026-03-07', true);
INSERT INTO released.service_dates VALUES (2, 'week', '2026-03-03', false);


INSERT INTO released.services VALUES (1, 'week', true, true, true, false, true, false, false, '2026-03-02', '2026-04-01', 'Europe/Lisbon');
INSERT INTO released.services VALUES (2, 'odd', false, false, false, false, false, false, false, NULL, NULL, NULL);


INSERT INTO released.simple_vertices VALUES (1, 1, '駅 %s ?', NULL, 0.3333333333333333, NULL, 0.6666666666666666, NULL);
INSERT INTO released.simple_vertices VALUES (2, 4, '2', 'car', 3.1582937101109625, 1.2265573691637037, NULL, NULL);
INSERT INTO released.simple_vertices VALUES (3, 7, '8', 'car', 8.302044618221775, 1.0219080013611848, NULL, NULL);
INSERT INTO released.simple_vertices VALUES (4, 9, '6', 'car', 8.480579390302147, 7.905431378799093, NULL, NULL);
INSERT INTO released.simple_vertices VALUES (5, 11, '0', 'car', 7.859234212700555, 3.3976951242990783, NULL, NULL);
INSERT INTO released.simple_vertices VALUES (6, 12, '1', 'bicycle', 5.094572997602054, 15.030579563317843, NULL, NULL);
INSERT INTO released.simple_vertices VALUES (7, 12, '3', 'bicycle', 13.683768574700004, 10.756986472364552, NULL, NULL);
INSERT INTO released.simple_vertices VALUES (8, 12, '2', 'bicycle', 18.07038016648061, 2.15327690175707, NULL, NULL);


INSERT INTO released.skim_ferry VALUES (1, 'z;1', 'z;1', 0, 0, 0, 0, 0, 0, 0, 0, 0);
INSERT INTO released.skim_ferry VALUES (2, 'z;1', '02', 15.631598472595215, 9.815799713134766, 4, 3, 0, 2.8157992362976074, 1, 1.942768931388855, 2.5);
INSERT INTO released.skim_ferry VALUES (3, 'z;1', 'tied', 33.30154037475586, 18.56743621826172, 6.8333330154418945, 3, 3.75, 4.984103202819824, 2, 2.7539892196655273, 2.9000000953674316);
INSERT INTO released.skim_ferry VALUES (4, '02', 'z;1', 15.631598472595215, 9.815799713134766, 4, 3, 0, 2.8157992362976074, 1, 1.942768931388855, 2.5);
INSERT INTO released.skim_ferry VALUES (5, '02', '02', 0, 0, 0, 0, 0, 0, 0, 0, 0);
INSERT INTO released.skim_ferry VALUES (6, '02', 'tied', 14.669940948486328, 8.75163745880127, 2.8333332538604736, 3.75, 0, 2.168303966522217, 1, 0.8112202882766724, 0.4000000059604645);
INSERT INTO released.skim_ferry VALUES (7, 'tied', 'z;1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_ferry VALUES (8, 'tied', '02', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_ferry VALUES (9, 'tied', 'tied', 0, 0, 0, 0, 0, 0, 0, 0, 0);


INSERT INTO released.skim_later VALUES (1, 'z;1', 'z;1', 0, 0, 0, 0, 0, 0, 0, 0, 0);
INSERT INTO released.skim_later VALUES (2, 'z;1', '02', 22.388093948364258, 13.770233154296875, 5.15237283706665, 4.615384578704834, 0, 4.002476215362549, 1, 2.3367483615875244, 0.699999988079071);
INSERT INTO released.skim_later VALUES (3, 'z;1', 'tied', 32.366661071777344, 18.676185607910156, 7.985706329345703, 4.615384578704834, 2.5, 3.5750949382781982, 2, 2.8588614463806152, 1.100000023841858);
INSERT INTO released.skim_later VALUES (4, '02', 'z;1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_later VALUES (5, '02', '02', 0, 0, 0, 0, 0, 0, 0, 0, 0);
INSERT INTO released.skim_later VALUES (6, '02', 'tied', 11.688096046447754, 7.260714530944824, 2.8333332538604736, 2.5, 0, 1.9273813962936401, 1, 0.8112202882766724, 0.4000000059604645);
INSERT INTO released.skim_later VALUES (7, 'tied', 'z;1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_later VALUES (8, 'tied', '02', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_later VALUES (9, 'tied', 'tied', 0, 0, 0, 0, 0, 0, 0, 0, 0);


INSERT INTO released.skim_quicker VALUES (1, 'z;1', 'z;1', 0, 0, 0, 0, 0, 0, 0, 0, 0);
INSERT INTO released.skim_quicker VALUES (2, 'z;1', '02', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_quicker VALUES (3, 'z;1', 'tied', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_quicker VALUES (4, '02', 'z;1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_quicker VALUES (5, '02', '02', 0, 0, 0, 0, 0, 0, 0, 0, 0);
INSERT INTO released.skim_quicker VALUES (6, '02', 'tied', 9.021429061889648, 5.219048023223877, 1.4166666269302368, 1.875, 0, 1.9273813962936401, 1, 0.8112202882766724, 0.4000000059604645);
INSERT INTO released.skim_quicker VALUES (7, 'tied', 'z;1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_quicker VALUES (8, 'tied', '02', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO released.skim_quicker VALUES (9, 'tied', 'tied', 0, 0, 0, 0, 0, 0, 0, 0, 0);


INSERT INTO released.sources VALUES (1, 'a''.zip');
INSERT INTO released.sources VALUES (2, 'b');


INSERT INTO released.stage_fares VALUES (1, 1, 0.4);
INSERT INTO released.stage_fares VALUES (2, 2, 0.7);


INSERT INTO released.street_links VALUES (1, 's1', 's2', true, '0102000020E610000002000000333333333333244000000000000049C03D0AD7A3703D2440E17A14AE470149C0', 20, 1.8);
INSERT INTO released.street_links VALUES (2, 's2', 's1', true, '0102000020E6100000020000003D0AD7A3703D2440E17A14AE470149C0333333333333244000000000000049C0', 20, 1.8);


INSERT INTO released.street_nodes VALUES (1, 's1', NULL, true, false, NULL, NULL, '0101000020E6100000333333333333244000000000000049C0', false);
INSERT INTO released.street_nodes VALUES (2, 's2', NULL, true, false, NULL, NULL, '0101000020E61000003D0AD7A3703D2440E17A14AE470149C0', false);


INSERT INTO released.timed_calls VALUES (1, 1, 4, -1, 0);
INSERT INTO released.timed_calls VALUES (2, 1, 6, 300, 330);
INSERT INTO released.timed_calls VALUES (3, 1, 7, 600, 600);
INSERT INTO released.timed_calls VALUES (4, 2, 4, 0, 0);
INSERT INTO released.timed_calls VALUES (5, 2, 7, 720, 720);


INSERT INTO released.timings VALUES (1, 2);
INSERT INTO released.timings VALUES (2, 2);


INSERT INTO released.transfers VALUES (1, 'O''Neil"; DROP TABLE nodes; --', 'O''Neil"; DROP TABLE nodes; --', 'T''1', '2', 1.5, NULL, false, true, true);
INSERT INTO released.transfers VALUES (2, '007', '7', NULL, NULL, NULL, 0, true, false, false);


INSERT INTO released.transitnet_copies VALUES (1, 'main', '562ecf3261a6e6b2f2bf9f4d9ce2b322', '\xda960d7d0000000000000f45');
INSERT INTO released.transitnet_copies VALUES (2, 'main', '562ecf3261a6e6b2f2bf9f4d9ce2b322', '\x5b224e6574776f726b222c205b224e6f646573222c205b227465787473222c2035365d2c205b227465787473222c2032375d2c205b226e756d62657273222c20223c6638222c20365d2c205b226e756d62657273222c20223c6638222c20365d2c205b226e756d62657273222c20227c6231222c20365d2c205b226e756d62657273222c20227c6231222c20365d2c205b226e756d62657273222c20223c6934222c20365d2c205b227465787473222c20385d2c205b226e756d62657273222c20227c6231222c20365d5d2c205b224c696e6b73222c205b226e756d62657273222c20223c6934222c20345d2c205b226e756d62657273222c20223c6934222c20345d2c205b2264696374222c207b2274696d65223a205b226e756d62657273222c20223c6638222c20345d2c202264697374616e6365223a205b226e756d62657273222c20223c6638222c20345d2c202254696d65223a205b226e756d62657273222c20223c6638222c20345d2c202267656f6d223a205b226e756d62657273222c20223c6638222c20345d2c2022746f5c226c6c2025733b205c7530306539223a205b226e756d62657273222c20223c6638222c20345d2c20226c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e6720223a205b226e756d62657273222c20223c6638222c20345d2c2022786d696e223a205b226e756d62657273222c20223c6638222c20345d7d5d2c205b22736861706573222c205b226e756d62657273222c20223c6934222c20345d2c2035375d2c205b2264696374222c207b226e616d65223a205b227465787473222c2031365d2c202254494d45223a205b227465787473222c20345d7d5d5d2c205b22706c61696e222c20747275655d2c205b225472616e736974222c205b22526f75746573222c205b227465787473222c20355d2c205b227465787473222c20355d2c205b227465787473222c20385d2c205b227465787473222c20375d2c205b227465787473222c20325d2c205b227465787473222c20355d5d2c205b225061747465726e73222c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6638222c20325d2c205b226e756d62657273222c20223c6938222c20335d2c205b226e756d62657273222c20223c6934222c20375d2c205b226e756d62657273222c20227c6231222c20375d2c205b226e756d62657273222c20227c6231222c20375d2c205b226e756d62657273222c20223c6638222c20375d2c205b22706c61696e222c206e756c6c5d2c205b22706c61696e222c206e756c6c5d2c205b22706c61696e222c206e756c6c5d2c205b22706c61696e222c206e756c6c5d2c205b22736861706573222c205b226e756d62657273222c20223c6934222c20325d2c2035375d5d2c205b2254696d657461626c65222c205b2243616c656e646172222c205b227465787473222c20385d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20227c6231222c20325d2c205b227465787473222c2031345d5d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6938222c20335d2c205b226e756d62657273222c20223c6934222c20355d2c205b226e756d62657273222c20223c6934222c20355d2c205b226e756d62657273222c20223c6934222c20355d2c205b227465787473222c2031305d2c205b226e756d62657273222c20223c6934222c20335d2c205b226e756d62657273222c20223c6934222c20335d2c205b226e756d62657273222c20223c6934222c20335d2c205b226e756d62657273222c20223c6934222c20315d2c205b226e756d62657273222c20223c6934222c20315d2c205b226e756d62657273222c20223c6934222c20315d2c205b226e756d62657273222c20223c6934222c20315d2c205b226e756d62657273222c20227c6231222c20315d2c205b227465787473222c20365d2c205b225472697052756c6573222c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6638222c20325d5d2c205b22706c61696e222c20224575726f70652f4c6973626f6e225d2c205b22706c61696e222c206e756c6c5d5d2c205b225472616e7366657252756c6573222c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6638222c20325d2c205b226e756d62657273222c20223c6638222c20325d2c205b226e756d62657273222c20227c6231222c20325d2c205b226e756d62657273222c20227c6231222c20325d2c205b226e756d62657273222c20227c6231222c20325d5d2c205b224661726573222c205b226e756d62657273222c20223c6638222c20325d2c205b227465787473222c20375d2c205b226e756d62657273222c20223c6638222c20325d2c205b227465787473222c20345d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6638222c20325d2c205b227465787473222c20335d2c205b227465787473222c20355d2c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b227465787473222c20325d2c205b227465787473222c20325d2c205b227465787473222c20325d2c205b22706c61696e222c206e756c6c5d5d5d2c205b22706c61696e222c206e756c6c5d2c205b225475726e73222c205b226e756d62657273222c20223c6938222c20335d2c205b226e756d62657273222c20223c6934222c20395d2c205b226e756d62657273222c20223c6638222c20325d2c205b226e756d62657273222c20227c6231222c20325d5d2c205b22706c61696e222c2022225d2c205b2264696374222c207b7d5d5d0a3030370037004f274e65696c223b2044524f50205441424c45206e6f6465733b202d2d00e9a785202573203f005c4e093a610a004e554c4c476172650000c3856c6573756e6400e69db1000073746174696f6e3333333333332440b81e85eb513824403d0ad7a3703d24404444444444442440000000000000f87ff6285c8fc235244000000000000049c000000000000049c0e17a14ae470149c0c3f5285c8f0249c0000000000000f87f00000000000049c00101000101010001000000000500000005000000ffffffffffffffffffffffffffffffff41004100420000000100000000000200000003000000030000000400000003000000040000000400000004000000555555555555d53f0000000000000000000000000000f07f59f3f8c21f6ea501555555555555e53f0000000000000000000000000000f07f59f3f8c21f6eb501000000000000f03f0000000000000000000000000000f07f83b63ad29712c001555555555555f53f0000000000000000000000000000f07f59f3f8c21f6ec501aaaaaaaaaaaafa3f0000000000000000000000000000f07f2f30b7b3a7c9ca0100000000000000400000000000000000000000000000f07f83b63ad29712d001aaaaaaaaaaaa02400000000000000000000000000000f07feed499ca5bc0d201390000000000000000000000000000000102000000030000003d0ad7a3703d2440e17a14ae470149c0c3f5285c8f42244000000000000049c06abc749318442440c3f5285c8f0249c0527565206427c38974c3a900006100610000003754273100325472616d007472616d0062757346463030303000610063697479000100000000000000ffffffff010000000000000000001e40000000000000f87f000000000000000003000000000000000700000000000000020000000300000004000000000000000100000002000000030000000101010100010101010100010101000000000000f87f0000000000000440000000000000f87f000000000000f87f000000000000f87f000000000000f87f000000000000f87f3900000000000000010200000003000000333333333333244000000000000049c03d0ad7a3703d24401f85eb51b8fe48c048e17a14ae472440c3f5285c8f0249c07765656b006f646417000000000000005d490b00000000007b490b0000000000010000000000000062490b005e490b0001004575726f70652f4c6973626f6e0001000000010000000000000000000000030000000000000005000000000000000000000002000000030000000000000003000000ffffffff2c0100005802000000000000d0020000000000004a0100005802000000000000d00200007432007431006c6174650100000000000000000000000000000000000000010000007062000078690000905f01000100000070620000907e000058020000016231006231000400000002000000ffffffff05000000ffffffff02000000ffffffffffffffffffffffff00000000010000000200000000000000ffffffff000000000000f87f00000000000004400200000000000000020000000100000000000000ffffffff01000000ffffffff000000000000f83f000000000000f87f000000000000f87f00000000000000000001010001009a9999999999d93f666666666666e63f6f6e6500646179cdcccccccccc004000000000000000004555520000000000ffffffff000000000000f87f000000000080564061006263697479000100000000000000ffffffff000000004100004200410000000000000000030000000000000009000000000000000200000003000000040000000200000003000000040000000400000003000000000000000000000000000000000000000000d03f0100');
INSERT INTO released.transitnet_copies VALUES (3, 'walk', '2fcb463db7748b67a834701a9e82bbf7', '\xb92e24c5000000000000029f');
INSERT INTO released.transitnet_copies VALUES (4, 'walk', '2fcb463db7748b67a834701a9e82bbf7', '\x5b224e6574776f726b222c205b224e6f646573222c205b227465787473222c20355d2c205b22626c616e6b222c2022222c20325d2c205b226e756d62657273222c20223c6638222c20325d2c205b226e756d62657273222c20223c6638222c20325d2c205b226e756d62657273222c20227c6231222c20325d2c205b226e756d62657273222c20227c6231222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b22626c616e6b222c2022222c20325d2c205b226e756d62657273222c20227c6231222c20325d5d2c205b224c696e6b73222c205b226e756d62657273222c20223c6934222c20325d2c205b226e756d62657273222c20223c6934222c20325d2c205b2264696374222c207b2274696d65223a205b226e756d62657273222c20223c6638222c20325d2c202264697374616e6365223a205b226e756d62657273222c20223c6638222c20325d7d5d2c205b22706c61696e222c206e756c6c5d2c205b2264696374222c207b7d5d5d2c205b22706c61696e222c20747275655d2c205b22706c61696e222c206e756c6c5d2c205b22706c61696e222c206e756c6c5d2c205b225475726e73222c205b226e756d62657273222c20223c6938222c20315d2c205b226e756d62657273222c20223c6934222c20305d2c205b226e756d62657273222c20223c6638222c20305d2c205b226e756d62657273222c20227c6231222c20305d5d2c205b22706c61696e222c202277616c6b225d2c205b2264696374222c207b7d5d5d0a733100733233333333333324403d0ad7a3703d244000000000000049c0e17a14ae470149c001010000ffffffffffffffff00000000000001000000010000000000000000000000000034400000000000003440cdccccccccccfc3fcdccccccccccfc3f0000000000000000');
INSERT INTO released.transitnet_copies VALUES (5, 'car', 'afab2376a9bc5b3431a7134e1b7eb7c5', '\x95da26560000000000000561');
INSERT INTO released.transitnet_copies VALUES (6, 'car', 'afab2376a9bc5b3431a7134e1b7eb7c5', '\x5b224e6574776f726b222c205b224e6f646573222c205b227465787473222c2031375d2c205b22626c616e6b222c2022222c20395d2c205b226e756d62657273222c20223c6638222c20395d2c205b226e756d62657273222c20223c6638222c20395d2c205b226e756d62657273222c20227c6231222c20395d2c205b226e756d62657273222c20227c6231222c20395d2c205b226e756d62657273222c20223c6934222c20395d2c205b22626c616e6b222c2022222c20395d2c205b226e756d62657273222c20227c6231222c20395d5d2c205b224c696e6b73222c205b226e756d62657273222c20223c6934222c2032345d2c205b226e756d62657273222c20223c6934222c2032345d2c205b2264696374222c207b2274696d65223a205b226e756d62657273222c20223c6638222c2032345d7d5d2c205b22706c61696e222c206e756c6c5d2c205b2264696374222c207b22636c617373223a205b22636f646564222c205b227465787473222c20375d2c205b226e756d62657273222c20223c6934222c2032345d5d7d5d5d2c205b22706c61696e222c20747275655d2c205b22706c61696e222c206e756c6c5d2c205b22706c61696e222c206e756c6c5d2c205b225475726e73222c205b226e756d62657273222c20223c6938222c20335d2c205b226e756d62657273222c20223c6934222c20395d2c205b226e756d62657273222c20223c6638222c20325d2c205b226e756d62657273222c20227c6231222c20325d5d2c205b22706c61696e222c2022636172225d2c205b2264696374222c207b7d5d5d0a30003100320033003400350036003700380000000000000000fca9f1d24d62503ffca9f1d24d62603f0000000000000000fca9f1d24d62503ffca9f1d24d62603f0000000000000000fca9f1d24d62503ffca9f1d24d62603f000000000000000000000000000000000000000000000000fca9f1d24d62503ffca9f1d24d62503ffca9f1d24d62503ffca9f1d24d62603ffca9f1d24d62603ffca9f1d24d62603f010101010101010101000000000000000000ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff0000000000000000000000000001000000030000000400000006000000070000000000000001000000020000000300000004000000050000000100000002000000040000000500000007000000080000000300000004000000050000000600000007000000080000000100000002000000040000000500000007000000080000000300000004000000050000000600000007000000080000000000000001000000030000000400000006000000070000000000000001000000020000000300000004000000050000005038fb79fd61184074b6207e2f440940f466a7d49e3ef53f78a109db931df23fca9b054f4f061e4002649a97a59a2040b61d306e8f6917405310ff2b09581b408f3bf43c606515406cf578800ef6204006e0a8e9781b1e4048df5534bc59f03fde9cec17db6f1f40c8f3c639884cf43ffa79f86056591b40482e7612f13d03406fdb4267299f1f400fb5207ba6531540442505c87a2e0b40da64ef59a7861140509db39efa9ff33f64af00b083e8ff3fdd432055c1751940dcd150c7c6b518407072696d6172790000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000030000000000000009000000000000000200000003000000040000000200000003000000040000000400000003000000000000000000000000000000000000000000d03f0100');
INSERT INTO released.transitnet_copies VALUES (7, 'bicycle', '3b7f7a85c8b805d080a8b7396262b147', '\x896bf3f900000000000002ff');
INSERT INTO released.transitnet_copies VALUES (8, 'bicycle', '3b7f7a85c8b805d080a8b7396262b147', '\x5b224e6574776f726b222c205b224e6f646573222c205b227465787473222c20375d2c205b22626c616e6b222c2022222c20345d2c205b226e756d62657273222c20223c6638222c20345d2c205b226e756d62657273222c20223c6638222c20345d2c205b226e756d62657273222c20227c6231222c20345d2c205b226e756d62657273222c20227c6231222c20345d2c205b226e756d62657273222c20223c6934222c20345d2c205b22626c616e6b222c2022222c20345d2c205b226e756d62657273222c20227c6231222c20345d5d2c205b224c696e6b73222c205b226e756d62657273222c20223c6934222c20385d2c205b226e756d62657273222c20223c6934222c20385d2c205b2264696374222c207b2274696d65223a205b226e756d62657273222c20223c6638222c20385d7d5d2c205b22706c61696e222c206e756c6c5d2c205b2264696374222c207b7d5d5d2c205b22706c61696e222c20747275655d2c205b22706c61696e222c206e756c6c5d2c205b22706c61696e222c206e756c6c5d2c205b225475726e73222c205b226e756d62657273222c20223c6938222c20315d2c205b226e756d62657273222c20223c6934222c20305d2c205b226e756d62657273222c20223c6638222c20305d2c205b226e756d62657273222c20227c6231222c20305d5d2c205b22706c61696e222c202262696379636c65225d2c205b2264696374222c207b7d5d5d0a300031003200330000000000000000fca9f1d24d62503f0000000000000000fca9f1d24d62503f00000000000000000000000000000000fca9f1d24d62503ffca9f1d24d62503f0101010100000000ffffffffffffffffffffffffffffffff00000000000000000200000000000000010000000100000003000000020000000300000001000000030000000200000003000000000000000200000000000000010000005c246fbed76014402a15bc6b19352140063b823de9390140c62aed0aab2d21405cf30fe80bf50b400ecfbbe8e38b1140cdbd68268a7c1e40473988c9281811400000000000000000');
INSERT INTO released.transitnet_copies VALUES (9, 'zones', 'b33a58c6be4a9f7642c6b4a82e8647d0', '\x505454a600000000000001b3');
INSERT INTO released.transitnet_copies VALUES (10, 'zones', 'b33a58c6be4a9f7642c6b4a82e8647d0', '\x5b225a6f6e6573222c205b227465787473222c2031315d2c205b227465787473222c20385d2c205b226e756d62657273222c20223c6638222c20335d2c205b226e756d62657273222c20223c6638222c20335d2c205b2264696374222c207b226a6f6273223a205b226e756d62657273222c20223c6638222c20335d2c20224944223a205b226e756d62657273222c20223c6638222c20335d7d5d2c205b22736861706573222c205b226e756d62657273222c20223c6934222c20335d2c2039335d2c205b227465787473222c20355d5d0a7a3b31003032007469656400005c4e093a610a33333333333324403d0ad7a3703d2440000000000000f87fe3a59bc4200049c0c520b072680149c0000000000000f87f000000000000f83f000000000000f87f000000000000000000000000000008400000000000000040000000000000f0bf5d000000000000000000000001030000000100000005000000b81e85eb51382440e17a14ae470149c0b81e85eb513824401f85eb51b8fe48c0ae47e17a142e24401f85eb51b8fe48c0ae47e17a142e2440e17a14ae470149c0b81e85eb51382440e17a14ae470149c0c389000078');


INSERT INTO released.transitnet_project VALUES (1, true, true, NULL, 'Europe/Lisbon', '0002', '46f79be6f116fedfa2f498b7e0aa0b6f');


INSERT INTO released.trip_transfers VALUES (1, 4, NULL, NULL, NULL, NULL, 't1', 't2', NULL);
INSERT INTO released.trip_transfers VALUES (2, 2, 'NULL', 'O''Neil"; DROP TABLE nodes; --', NULL, 'T''1', 'late', NULL, 2.5);


INSERT INTO released.trips VALUES (1, 't2', 2, 'week', 25200, 'b1');
INSERT INTO released.trips VALUES (2, 't1', 1, 'week', 27000, 'b1');
INSERT INTO released.trips VALUES (3, 'late', 1, 'odd', 90000, NULL);


INSERT INTO released.turns VALUES (1, 'O''Neil"; DROP TABLE nodes; --', '駅 %s ?', NULL, '\N	:a
', 0, true, '0102000020E6100000020000003D0AD7A3703D2440E17A14AE470149C04444444444442440C3F5285C8F0249C0');
INSERT INTO released.turns VALUES (2, 'O''Neil"; DROP TABLE nodes; --', '駅 %s ?', '["\\N\t:a\n", "\\N\t:a\n", "駅 %s ?"]', '007', 0.25, false, '0102000020E6100000040000003D0AD7A3703D2440E17A14AE470149C04444444444442440C3F5285C8F0249C04444444444442440C3F5285C8F0249C0333333333333244000000000000049C0');


INSERT INTO released.zone_shapes VALUES (1, 'z;1', '0103000020E61000000100000005000000B81E85EB51382440E17A14AE470149C0B81E85EB513824401F85EB51B8FE48C0AE47E17A142E24401F85EB51B8FE48C0AE47E17A142E2440E17A14AE470149C0B81E85EB51382440E17A14AE470149C0');


INSERT INTO released.zones VALUES (1, 'z;1', NULL, '0101000020E61000003333333333332440E3A59BC4200049C0', 'É', 1.5, 3);
INSERT INTO released.zones VALUES (2, '02', NULL, '0101000020E61000003D0AD7A3703D2440C520B072680149C0', NULL, NULL, 2);
INSERT INTO released.zones VALUES (3, 'tied', '\N	:a
', NULL, 'x', 0, -1);


SELECT pg_catalog.setval('released.bicycle_links_fid_seq', 8, true);


SELECT pg_catalog.setval('released.bicycle_nodes_fid_seq', 4, true);


SELECT pg_catalog.setval('released.bicycle_turns_fid_seq', 1, false);


SELECT pg_catalog.setval('released.branches_fid_seq', 12, true);


SELECT pg_catalog.setval('released.calls_fid_seq', 7, true);


SELECT pg_catalog.setval('released.car_links_fid_seq', 24, true);


SELECT pg_catalog.setval('released.car_nodes_fid_seq', 9, true);


SELECT pg_catalog.setval('released.car_turns_fid_seq', 2, true);


SELECT pg_catalog.setval('released.column_names_fid_seq', 7, true);


SELECT pg_catalog.setval('released.compressed_links_fid_seq', 20, true);


SELECT pg_catalog.setval('released.decomposition_fid_seq', 4, true);


SELECT pg_catalog.setval('released.fare_rules_fid_seq', 2, true);


SELECT pg_catalog.setval('released.fares_fid_seq', 2, true);


SELECT pg_catalog.setval('released.frequencies_fid_seq', 1, true);


SELECT pg_catalog.setval('released.import_notes_fid_seq', 2, true);


SELECT pg_catalog.setval('released.link_vertices_fid_seq', 11, true);


SELECT pg_catalog.setval('released.links_fid_seq', 4, true);


SELECT pg_catalog.setval('released.nodes_fid_seq', 6, true);


SELECT pg_catalog.setval('released.parameters_fid_seq', 1, true);


SELECT pg_catalog.setval('released.pattern_shapes_fid_seq', 1, true);


SELECT pg_catalog.setval('released.patterns_fid_seq', 2, true);


SELECT pg_catalog.setval('released.routes_fid_seq', 2, true);


SELECT pg_catalog.setval('released.runs_fid_seq', 3, true);


SELECT pg_catalog.setval('released.scenarios_fid_seq', 6, true);


SELECT pg_catalog.setval('released.service_dates_fid_seq', 2, true);


SELECT pg_catalog.setval('released.services_fid_seq', 2, true);


SELECT pg_catalog.setval('released.simple_vertices_fid_seq', 8, true);


SELECT pg_catalog.setval('released.skim_ferry_fid_seq', 9, true);


SELECT pg_catalog.setval('released.skim_later_fid_seq', 9, true);


SELECT pg_catalog.setval('released.skim_quicker_fid_seq', 9, true);


SELECT pg_catalog.setval('released.sources_fid_seq', 2, true);


SELECT pg_catalog.setval('released.stage_fares_fid_seq', 2, true);


SELECT pg_catalog.setval('released.street_links_fid_seq', 2, true);


SELECT pg_catalog.setval('released.street_nodes_fid_seq', 2, true);


SELECT pg_catalog.setval('released.street_turns_fid_seq', 1, false);


SELECT pg_catalog.setval('released.timed_calls_fid_seq', 5, true);


SELECT pg_catalog.setval('released.timings_fid_seq', 2, true);


SELECT pg_catalog.setval('released.transfers_fid_seq', 2, true);


SELECT pg_catalog.setval('released.transitnet_copies_fid_seq', 10, true);


SELECT pg_catalog.setval('released.transitnet_project_fid_seq', 1, true);


SELECT pg_catalog.setval('released.trip_transfers_fid_seq', 2, true);


SELECT pg_catalog.setval('released.trips_fid_seq', 3, true);


SELECT pg_catalog.setval('released.turns_fid_seq', 2, true);


SELECT pg_catalog.setval('released.zone_shapes_fid_seq', 1, true);


SELECT pg_catalog.setval('released.zones_fid_seq', 3, true);


ALTER TABLE ONLY released.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);


ALTER TABLE ONLY released.bicycle_links
    ADD CONSTRAINT bicycle_links_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.bicycle_nodes
    ADD CONSTRAINT bicycle_nodes_id_unique UNIQUE (id);


ALTER TABLE ONLY released.bicycle_nodes
    ADD CONSTRAINT bicycle_nodes_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.bicycle_turns
    ADD CONSTRAINT bicycle_turns_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.branches
    ADD CONSTRAINT branches_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.calls
    ADD CONSTRAINT calls_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.calls
    ADD CONSTRAINT calls_pattern_position_unique UNIQUE (pattern, "position");


ALTER TABLE ONLY released.car_links
    ADD CONSTRAINT car_links_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.car_nodes
    ADD CONSTRAINT car_nodes_id_unique UNIQUE (id);


ALTER TABLE ONLY released.car_nodes
    ADD CONSTRAINT car_nodes_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.car_turns
    ADD CONSTRAINT car_turns_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.column_names
    ADD CONSTRAINT column_names_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.column_names
    ADD CONSTRAINT column_names_table_name_column_name_unique UNIQUE (table_name, column_name);


ALTER TABLE ONLY released.compressed_links
    ADD CONSTRAINT compressed_links_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.decomposition
    ADD CONSTRAINT decomposition_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.fare_rules
    ADD CONSTRAINT fare_rules_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.fares
    ADD CONSTRAINT fares_id_unique UNIQUE (id);


ALTER TABLE ONLY released.fares
    ADD CONSTRAINT fares_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.frequencies
    ADD CONSTRAINT frequencies_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.import_notes
    ADD CONSTRAINT import_notes_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.link_vertices
    ADD CONSTRAINT link_vertices_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.links
    ADD CONSTRAINT links_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.nodes
    ADD CONSTRAINT nodes_id_unique UNIQUE (id);


ALTER TABLE ONLY released.nodes
    ADD CONSTRAINT nodes_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.parameters
    ADD CONSTRAINT parameters_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.parameters
    ADD CONSTRAINT parameters_name_unique UNIQUE (name);


ALTER TABLE ONLY released.pattern_shapes
    ADD CONSTRAINT pattern_shapes_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.pattern_shapes
    ADD CONSTRAINT pattern_shapes_pattern_unique UNIQUE (pattern);


ALTER TABLE ONLY released.patterns
    ADD CONSTRAINT patterns_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.routes
    ADD CONSTRAINT routes_id_unique UNIQUE (id);


ALTER TABLE ONLY released.routes
    ADD CONSTRAINT routes_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.runs
    ADD CONSTRAINT runs_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.runs
    ADD CONSTRAINT runs_name_unique UNIQUE (name);


ALTER TABLE ONLY released.runs
    ADD CONSTRAINT runs_table_name_unique UNIQUE (table_name);


ALTER TABLE ONLY released.scenarios
    ADD CONSTRAINT scenarios_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.scenarios
    ADD CONSTRAINT scenarios_name_unique UNIQUE (name);


ALTER TABLE ONLY released.service_dates
    ADD CONSTRAINT service_dates_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.services
    ADD CONSTRAINT services_id_unique UNIQUE (id);


ALTER TABLE ONLY released.services
    ADD CONSTRAINT services_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.simple_vertices
    ADD CONSTRAINT simple_vertices_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.skim_ferry
    ADD CONSTRAINT skim_ferry_pkey PRIMARY KEY (fid);


ALTER TABLE ONLY released.skim_later
    ADD CONSTRAINT skim_later_pkey PRIMARY KEY (fid);


ALTER TABLE ONLY released.skim_quicker
    ADD CONSTRAINT skim_quicker_pkey PRIMARY KEY (fid);


ALTER TABLE ONLY released.sources
    ADD CONSTRAINT sources_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.stage_fares
    ADD CONSTRAINT stage_fares_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.stage_fares
    ADD CONSTRAINT stage_fares_sections_unique UNIQUE (sections);


ALTER TABLE ONLY released.street_links
    ADD CONSTRAINT street_links_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.street_nodes
    ADD CONSTRAINT street_nodes_id_unique UNIQUE (id);


ALTER TABLE ONLY released.street_nodes
    ADD CONSTRAINT street_nodes_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.street_turns
    ADD CONSTRAINT street_turns_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.timed_calls
    ADD CONSTRAINT timed_calls_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.timed_calls
    ADD CONSTRAINT timed_calls_timing_call_unique UNIQUE (timing, call);


ALTER TABLE ONLY released.timings
    ADD CONSTRAINT timings_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.transfers
    ADD CONSTRAINT transfers_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.transitnet_copies
    ADD CONSTRAINT transitnet_copies_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.transitnet_project
    ADD CONSTRAINT transitnet_project_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.trip_transfers
    ADD CONSTRAINT trip_transfers_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.trips
    ADD CONSTRAINT trips_id_unique UNIQUE (id);


ALTER TABLE ONLY released.trips
    ADD CONSTRAINT trips_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.turns
    ADD CONSTRAINT turns_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.zone_shapes
    ADD CONSTRAINT zone_shapes_key PRIMARY KEY (fid);


ALTER TABLE ONLY released.zone_shapes
    ADD CONSTRAINT zone_shapes_zone_unique UNIQUE (zone);


ALTER TABLE ONLY released.zones
    ADD CONSTRAINT zones_id_unique UNIQUE (id);


ALTER TABLE ONLY released.zones
    ADD CONSTRAINT zones_key PRIMARY KEY (fid);


CREATE INDEX bicycle_links_geom ON released.bicycle_links USING gist (geom);


CREATE INDEX bicycle_nodes_geom ON released.bicycle_nodes USING gist (geom);


CREATE INDEX bicycle_turns_geom ON released.bicycle_turns USING gist (geom);


CREATE INDEX branches_geom ON released.branches USING gist (geom);


CREATE INDEX car_links_geom ON released.car_links USING gist (geom);


CREATE INDEX car_nodes_geom ON released.car_nodes USING gist (geom);


CREATE INDEX car_turns_geom ON released.car_turns USING gist (geom);


CREATE INDEX link_vertices_geom ON released.link_vertices USING gist (geom);


CREATE INDEX links_geom ON released.links USING gist (geom);


CREATE INDEX nodes_geom ON released.nodes USING gist (geom);


CREATE INDEX pattern_shapes_geom ON released.pattern_shapes USING gist (geom);


CREATE INDEX routes_geom ON released.routes USING gist (geom);


CREATE INDEX street_links_geom ON released.street_links USING gist (geom);


CREATE INDEX street_nodes_geom ON released.street_nodes USING gist (geom);


CREATE INDEX street_turns_geom ON released.street_turns USING gist (geom);


CREATE INDEX turns_geom ON released.turns USING gist (geom);


CREATE INDEX zone_shapes_geom ON released.zone_shapes USING gist (geom);


CREATE INDEX zones_geom ON released.zones USING gist (geom);


ALTER TABLE ONLY released.bicycle_links
    ADD CONSTRAINT bicycle_links_from_node_exists FOREIGN KEY (from_node) REFERENCES released.bicycle_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.bicycle_links
    ADD CONSTRAINT bicycle_links_to_node_exists FOREIGN KEY (to_node) REFERENCES released.bicycle_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.bicycle_nodes
    ADD CONSTRAINT bicycle_nodes_station_exists FOREIGN KEY (station) REFERENCES released.bicycle_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.bicycle_turns
    ADD CONSTRAINT bicycle_turns_from_node_exists FOREIGN KEY (from_node) REFERENCES released.bicycle_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.bicycle_turns
    ADD CONSTRAINT bicycle_turns_to_node_exists FOREIGN KEY (to_node) REFERENCES released.bicycle_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.bicycle_turns
    ADD CONSTRAINT bicycle_turns_via_node_exists FOREIGN KEY (via_node) REFERENCES released.bicycle_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.calls
    ADD CONSTRAINT calls_pattern_exists FOREIGN KEY (pattern) REFERENCES released.patterns(fid) ON UPDATE CASCADE;


ALTER TABLE ONLY released.calls
    ADD CONSTRAINT calls_stop_exists FOREIGN KEY (stop) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.car_links
    ADD CONSTRAINT car_links_from_node_exists FOREIGN KEY (from_node) REFERENCES released.car_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.car_links
    ADD CONSTRAINT car_links_to_node_exists FOREIGN KEY (to_node) REFERENCES released.car_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.car_nodes
    ADD CONSTRAINT car_nodes_station_exists FOREIGN KEY (station) REFERENCES released.car_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.car_turns
    ADD CONSTRAINT car_turns_from_node_exists FOREIGN KEY (from_node) REFERENCES released.car_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.car_turns
    ADD CONSTRAINT car_turns_to_node_exists FOREIGN KEY (to_node) REFERENCES released.car_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.car_turns
    ADD CONSTRAINT car_turns_via_node_exists FOREIGN KEY (via_node) REFERENCES released.car_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.compressed_links
    ADD CONSTRAINT compressed_links_branch_exists FOREIGN KEY (branch) REFERENCES released.branches(fid) ON UPDATE CASCADE;


ALTER TABLE ONLY released.fare_rules
    ADD CONSTRAINT fare_rules_fare_exists FOREIGN KEY (fare) REFERENCES released.fares(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.fare_rules
    ADD CONSTRAINT fare_rules_route_exists FOREIGN KEY (route) REFERENCES released.routes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.frequencies
    ADD CONSTRAINT frequencies_trip_exists FOREIGN KEY (trip) REFERENCES released.trips(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.links
    ADD CONSTRAINT links_from_node_exists FOREIGN KEY (from_node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.links
    ADD CONSTRAINT links_to_node_exists FOREIGN KEY (to_node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.nodes
    ADD CONSTRAINT nodes_station_exists FOREIGN KEY (station) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.pattern_shapes
    ADD CONSTRAINT pattern_shapes_pattern_exists FOREIGN KEY (pattern) REFERENCES released.patterns(fid) ON UPDATE CASCADE;


ALTER TABLE ONLY released.patterns
    ADD CONSTRAINT patterns_route_exists FOREIGN KEY (route) REFERENCES released.routes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.service_dates
    ADD CONSTRAINT service_dates_service_exists FOREIGN KEY (service) REFERENCES released.services(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.simple_vertices
    ADD CONSTRAINT simple_vertices_branch_exists FOREIGN KEY (branch) REFERENCES released.branches(fid) ON UPDATE CASCADE;


ALTER TABLE ONLY released.street_links
    ADD CONSTRAINT street_links_from_node_exists FOREIGN KEY (from_node) REFERENCES released.street_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.street_links
    ADD CONSTRAINT street_links_to_node_exists FOREIGN KEY (to_node) REFERENCES released.street_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.street_nodes
    ADD CONSTRAINT street_nodes_station_exists FOREIGN KEY (station) REFERENCES released.street_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.street_turns
    ADD CONSTRAINT street_turns_from_node_exists FOREIGN KEY (from_node) REFERENCES released.street_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.street_turns
    ADD CONSTRAINT street_turns_to_node_exists FOREIGN KEY (to_node) REFERENCES released.street_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.street_turns
    ADD CONSTRAINT street_turns_via_node_exists FOREIGN KEY (via_node) REFERENCES released.street_nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.timed_calls
    ADD CONSTRAINT timed_calls_call_exists FOREIGN KEY (call) REFERENCES released.calls(fid) ON UPDATE CASCADE;


ALTER TABLE ONLY released.timed_calls
    ADD CONSTRAINT timed_calls_timing_exists FOREIGN KEY (timing) REFERENCES released.timings(fid) ON UPDATE CASCADE;


ALTER TABLE ONLY released.timings
    ADD CONSTRAINT timings_pattern_exists FOREIGN KEY (pattern) REFERENCES released.patterns(fid) ON UPDATE CASCADE;


ALTER TABLE ONLY released.transfers
    ADD CONSTRAINT transfers_from_node_exists FOREIGN KEY (from_node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.transfers
    ADD CONSTRAINT transfers_from_route_exists FOREIGN KEY (from_route) REFERENCES released.routes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.transfers
    ADD CONSTRAINT transfers_to_node_exists FOREIGN KEY (to_node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.transfers
    ADD CONSTRAINT transfers_to_route_exists FOREIGN KEY (to_route) REFERENCES released.routes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.trip_transfers
    ADD CONSTRAINT trip_transfers_from_node_exists FOREIGN KEY (from_node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.trip_transfers
    ADD CONSTRAINT trip_transfers_from_route_exists FOREIGN KEY (from_route) REFERENCES released.routes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.trip_transfers
    ADD CONSTRAINT trip_transfers_from_trip_exists FOREIGN KEY (from_trip) REFERENCES released.trips(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.trip_transfers
    ADD CONSTRAINT trip_transfers_to_node_exists FOREIGN KEY (to_node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.trip_transfers
    ADD CONSTRAINT trip_transfers_to_route_exists FOREIGN KEY (to_route) REFERENCES released.routes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.trip_transfers
    ADD CONSTRAINT trip_transfers_to_trip_exists FOREIGN KEY (to_trip) REFERENCES released.trips(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.trips
    ADD CONSTRAINT trips_service_exists FOREIGN KEY (service) REFERENCES released.services(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.trips
    ADD CONSTRAINT trips_timing_exists FOREIGN KEY (timing) REFERENCES released.timings(fid) ON UPDATE CASCADE;


ALTER TABLE ONLY released.turns
    ADD CONSTRAINT turns_from_node_exists FOREIGN KEY (from_node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.turns
    ADD CONSTRAINT turns_to_node_exists FOREIGN KEY (to_node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.turns
    ADD CONSTRAINT turns_via_node_exists FOREIGN KEY (via_node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.zone_shapes
    ADD CONSTRAINT zone_shapes_zone_exists FOREIGN KEY (zone) REFERENCES released.zones(id) ON UPDATE CASCADE;


ALTER TABLE ONLY released.zones
    ADD CONSTRAINT zones_node_exists FOREIGN KEY (node) REFERENCES released.nodes(id) ON UPDATE CASCADE;


