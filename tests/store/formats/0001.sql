-- A project in format 0001, as its release wrote it. See make.py.
SELECT pg_catalog.set_config('search_path', '', false);
CREATE SCHEMA released;
CREATE TABLE released.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE released.branches (
    fid integer NOT NULL,
    kind text NOT NULL,
    from_node text NOT NULL,
    to_node text NOT NULL,
    two_way boolean DEFAULT false NOT NULL,
    geom public.geometry(LineString,4326),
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
    elimination_order bytea NOT NULL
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
    geom public.geometry(Point,4326)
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
CREATE TABLE released.skim_am (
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
CREATE SEQUENCE released.skim_am_fid_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE released.skim_am_fid_seq OWNED BY released.skim_am.fid;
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
CREATE TABLE released.transitnet_project (
    fid integer NOT NULL,
    transit boolean DEFAULT false NOT NULL,
    geographic boolean DEFAULT false NOT NULL
);
CREATE SEQUENCE released.transitnet_project_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE released.transitnet_project_fid_seq OWNED BY released.transitnet_project.fid;
CREATE SEQUENCE released.trips_fid_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE released.trips_fid_seq OWNED BY released.trips.fid;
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
ALTER TABLE ONLY released.branches ALTER COLUMN fid SET DEFAULT nextval('released.branches_fid_seq'::regclass);
ALTER TABLE ONLY released.calls ALTER COLUMN fid SET DEFAULT nextval('released.calls_fid_seq'::regclass);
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
ALTER TABLE ONLY released.patterns ALTER COLUMN fid SET DEFAULT nextval('released.patterns_fid_seq'::regclass);
ALTER TABLE ONLY released.routes ALTER COLUMN fid SET DEFAULT nextval('released.routes_fid_seq'::regclass);
ALTER TABLE ONLY released.runs ALTER COLUMN fid SET DEFAULT nextval('released.runs_fid_seq'::regclass);
ALTER TABLE ONLY released.scenarios ALTER COLUMN fid SET DEFAULT nextval('released.scenarios_fid_seq'::regclass);
ALTER TABLE ONLY released.service_dates ALTER COLUMN fid SET DEFAULT nextval('released.service_dates_fid_seq'::regclass);
ALTER TABLE ONLY released.services ALTER COLUMN fid SET DEFAULT nextval('released.services_fid_seq'::regclass);
ALTER TABLE ONLY released.simple_vertices ALTER COLUMN fid SET DEFAULT nextval('released.simple_vertices_fid_seq'::regclass);
ALTER TABLE ONLY released.skim_am ALTER COLUMN fid SET DEFAULT nextval('released.skim_am_fid_seq'::regclass);
ALTER TABLE ONLY released.sources ALTER COLUMN fid SET DEFAULT nextval('released.sources_fid_seq'::regclass);
ALTER TABLE ONLY released.stage_fares ALTER COLUMN fid SET DEFAULT nextval('released.stage_fares_fid_seq'::regclass);
ALTER TABLE ONLY released.street_links ALTER COLUMN fid SET DEFAULT nextval('released.street_links_fid_seq'::regclass);
ALTER TABLE ONLY released.street_nodes ALTER COLUMN fid SET DEFAULT nextval('released.street_nodes_fid_seq'::regclass);
ALTER TABLE ONLY released.timed_calls ALTER COLUMN fid SET DEFAULT nextval('released.timed_calls_fid_seq'::regclass);
ALTER TABLE ONLY released.timings ALTER COLUMN fid SET DEFAULT nextval('released.timings_fid_seq'::regclass);
ALTER TABLE ONLY released.transfers ALTER COLUMN fid SET DEFAULT nextval('released.transfers_fid_seq'::regclass);
ALTER TABLE ONLY released.transitnet_project ALTER COLUMN fid SET DEFAULT nextval('released.transitnet_project_fid_seq'::regclass);
ALTER TABLE ONLY released.trips ALTER COLUMN fid SET DEFAULT nextval('released.trips_fid_seq'::regclass);
ALTER TABLE ONLY released.zone_shapes ALTER COLUMN fid SET DEFAULT nextval('released.zone_shapes_fid_seq'::regclass);
ALTER TABLE ONLY released.zones ALTER COLUMN fid SET DEFAULT nextval('released.zones_fid_seq'::regclass);
INSERT INTO released.alembic_version VALUES
	('0001');
INSERT INTO released.branches VALUES
	(1, 'connecting', 'O''Neil"; DROP TABLE nodes; --', '\N	:a
', false, '0102000020E6100000020000003D0AD7A3703D2440E17A14AE470149C04444444444442440C3F5285C8F0249C0', 2.8333333333333335, NULL, 0.6666666666666666, NULL),
	(2, 'trivial', 'NULL', 'O''Neil"; DROP TABLE nodes; --', false, '0102000020E610000002000000F6285C8FC235244000000000000049C03D0AD7A3703D2440E17A14AE470149C0', 3.2452093576835415, NULL, 1.3218143999177687, NULL);
INSERT INTO released.calls VALUES
	(1, 1, 1, 'O''Neil"; DROP TABLE nodes; --', true, true, NULL),
	(2, 1, 2, '駅 %s ?', true, true, 2.5),
	(3, 1, 3, '\N	:a
', true, true, NULL),
	(4, 2, 1, '007', true, false, NULL),
	(5, 2, 2, '7', false, true, NULL),
	(6, 2, 3, 'O''Neil"; DROP TABLE nodes; --', true, true, NULL),
	(7, 2, 4, '駅 %s ?', true, true, NULL);
INSERT INTO released.column_names VALUES
	(1, 'links', 'Time_2', 'Time'),
	(2, 'links', 'geom_2', 'geom'),
	(3, 'links', 'to_ll _s_ é', 'to"ll %s; é'),
	(4, 'links', 'long long long long long long long long long lon', 'long long long long long long long long long long long long long long long long long long long long '),
	(5, 'links', 'xmin_2', 'xmin'),
	(6, 'zones', 'ID_2', 'ID');
INSERT INTO released.compressed_links VALUES
	(1, 1, 'O''Neil"; DROP TABLE nodes; --', '\N	:a
', 2.8333333333333335, 0.6666666666666666),
	(2, 2, 'NULL', 'O''Neil"; DROP TABLE nodes; --', 3.2452093576835415, 1.3218143999177687);
INSERT INTO released.decomposition VALUES
	(1, 'f5ae763c2d2e27f1ff586206bf0dc874', 'df59d3cffbd5b9acd7713d86d77d0947', 4, 3, '\x0200000003000000');
INSERT INTO released.fare_rules VALUES
	(1, 'day', NULL, 'A', NULL, NULL),
	(2, 'one', 'T''1', NULL, 'B', 'A');
INSERT INTO released.fares VALUES
	(1, 'one', 2.1, 'EUR', 0, NULL, 'a', 'city'),
	(2, 'day', 0, NULL, NULL, 90, 'b', NULL);
INSERT INTO released.frequencies VALUES
	(1, 't1', 25200, 32400, 600);
INSERT INTO released.import_notes VALUES
	(1, 'a''.zip', 'dropped', 2, 'odd trips', 7),
	(2, 'b', 'assumed', 1, 'things', NULL);
INSERT INTO released.link_vertices VALUES
	(1, 'O''Neil"; DROP TABLE nodes; --', '0101000020E61000003D0AD7A3703D2440E17A14AE470149C0'),
	(2, '\N	:a
', NULL),
	(3, 'NULL', '0101000020E6100000F6285C8FC235244000000000000049C0');
INSERT INTO released.links VALUES
	(1, 'O''Neil"; DROP TABLE nodes; --', '駅 %s ?', false, '0102000020E6100000030000003D0AD7A3703D2440E17A14AE470149C0C3F5285C8F42244000000000000049C06ABC749318442440C3F5285C8F0249C0', 0.3333333333333333, 0.6666666666666666, 1, 1.3333333333333333, 1.6666666666666665, 2, 2.333333333333333),
	(2, '駅 %s ?', '\N	:a
', true, NULL, 0, 0, 0, 0, 0, 0, 0),
	(3, '駅 %s ?', '\N	:a
', true, NULL, 'Infinity', 'Infinity', 'Infinity', 'Infinity', 'Infinity', 'Infinity', 'Infinity'),
	(4, '\N	:a
', '\N	:a
', true, NULL, 1e-300, 2e-300, 3e-300, 4e-300, 5e-300, 6e-300, 7e-300);
INSERT INTO released.nodes VALUES
	(1, '007', 'Gare', true, false, 'NULL', 'A', '0101000020E6100000333333333333244000000000000049C0'),
	(2, '7', NULL, true, true, 'NULL', 'A', '0101000020E6100000B81E85EB5138244000000000000049C0'),
	(3, 'O''Neil"; DROP TABLE nodes; --', 'Ålesund', false, false, NULL, 'B', '0101000020E61000003D0AD7A3703D2440E17A14AE470149C0'),
	(4, '駅 %s ?', '東', true, false, NULL, NULL, '0101000020E61000004444444444442440C3F5285C8F0249C0'),
	(5, '\N	:a
', NULL, true, false, NULL, NULL, NULL),
	(6, 'NULL', 'station', true, false, NULL, NULL, '0101000020E6100000F6285C8FC235244000000000000049C0');
INSERT INTO released.parameters VALUES
	(1, 'transfer_penalty', '3.0');
INSERT INTO released.patterns VALUES
	(1, '2', NULL, 7.5),
	(2, 'T''1', 1, NULL);
INSERT INTO released.routes VALUES
	(1, 'T''1', 'Tram', 'tram', 'FF0000', 'a', 'city', '0105000020E610000001000000010200000004000000333333333333244000000000000049C0B81E85EB5138244000000000000049C03D0AD7A3703D2440E17A14AE470149C04444444444442440C3F5285C8F0249C0'),
	(2, '2', NULL, 'bus', NULL, NULL, NULL, '0105000020E6100000010000000102000000020000003D0AD7A3703D2440E17A14AE470149C04444444444442440C3F5285C8F0249C0');
INSERT INTO released.runs VALUES
	(1, 'am', 'skim_am', '2026-12-21T16:20:48Z', '12415ce3ae38ef2427c2e8d151f16ead', '{"source": "city.gpkg", "scenario": "later", "method": "strategies", "date": "2026-03-02", "period": "07:00-09:00", "modes": null, "between": "zones", "intrazonal": "zero", "parameters": {"wait_factor": 0.5, "first_wait_weight": 2.0, "transfer_wait_weight": 2.0, "walk_weight": 2.0, "transfer_penalty": 3.0, "boarding_penalty": 0.0, "max_first_wait": null, "walk_speed": 4.5, "walk_detour": 1.3, "transfer_radius": 300.0, "access_radius": 800.0, "max_transfers": null, "allow_walk_only": false, "weights.time": 1.0}, "fare_method": "path", "currency": "EUR"}');
INSERT INTO released.scenarios VALUES
	(1, 'often', '[[edit]]
action = "change"
route = "2"
headway = 5
'),
	(2, 'later', 'base = "often"
[[edit]]
action = "close"
stop = "7"
');
INSERT INTO released.service_dates VALUES
	(1, 'odd', '2026-03-07', true),
	(2, 'week', '2026-03-03', false);
INSERT INTO released.services VALUES
	(1, 'week', true, true, true, false, true, false, false, '2026-03-02', '2026-04-01'),
	(2, 'odd', false, false, false, false, false, false, false, NULL, NULL);
INSERT INTO released.simple_vertices VALUES
	(1, 1, '駅 %s ?', 0.3333333333333333, NULL, 0.6666666666666666, NULL);
INSERT INTO released.skim_am VALUES
	(1, 'z;1', 'z;1', 0, 0, 0, 0, 0, 0, 0, 0, 0),
	(2, 'z;1', '02', 22.388093948364258, 13.770234107971191, 5.15237283706665, 4.615384578704834, 0, 4.002476215362549, 1, 2.3367483615875244, 0.699999988079071),
	(3, 'z;1', 'tied', 29.366666793823242, 17.176185607910156, 7.985706329345703, 4.615384578704834, 2.5, 2.0750949382781982, 2, 2.8588614463806152, 0.4000000059604645),
	(4, '02', 'z;1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(5, '02', '02', 0, 0, 0, 0, 0, 0, 0, 0, 0),
	(6, '02', 'tied', 11.688096046447754, 7.260714530944824, 2.8333332538604736, 2.5, 0, 1.9273813962936401, 1, 0.8112202882766724, 0.4000000059604645),
	(7, 'tied', 'z;1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(8, 'tied', '02', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(9, 'tied', 'tied', 0, 0, 0, 0, 0, 0, 0, 0, 0);
INSERT INTO released.sources VALUES
	(1, 'a''.zip'),
	(2, 'b');
INSERT INTO released.stage_fares VALUES
	(1, 1, 0.4),
	(2, 2, 0.7);
INSERT INTO released.street_links VALUES
	(1, 's1', 's2', true, '0102000020E610000002000000333333333333244000000000000049C03D0AD7A3703D2440E17A14AE470149C0', 20, 1.8),
	(2, 's2', 's1', true, '0102000020E6100000020000003D0AD7A3703D2440E17A14AE470149C0333333333333244000000000000049C0', 20, 1.8);
INSERT INTO released.street_nodes VALUES
	(1, 's1', NULL, true, false, NULL, NULL, '0101000020E6100000333333333333244000000000000049C0'),
	(2, 's2', NULL, true, false, NULL, NULL, '0101000020E61000003D0AD7A3703D2440E17A14AE470149C0');
INSERT INTO released.timed_calls VALUES
	(1, 1, 4, -1, 0),
	(2, 1, 6, 300, 330),
	(3, 1, 7, 600, 600),
	(4, 2, 4, 0, 0),
	(5, 2, 7, 720, 720);
INSERT INTO released.timings VALUES
	(1, 2),
	(2, 2);
INSERT INTO released.transfers VALUES
	(1, 'O''Neil"; DROP TABLE nodes; --', 'O''Neil"; DROP TABLE nodes; --', 'T''1', '2', 1.5, NULL, false, true),
	(2, '007', '7', NULL, NULL, NULL, 0, true, false);
INSERT INTO released.transitnet_project VALUES
	(1, true, true);
INSERT INTO released.trips VALUES
	(1, 't2', 2, 'week', 25200),
	(2, 't1', 1, 'week', 27000),
	(3, 'late', 1, 'odd', 90000);
INSERT INTO released.zone_shapes VALUES
	(1, 'z;1', '0103000020E61000000100000005000000B81E85EB51382440E17A14AE470149C0B81E85EB513824401F85EB51B8FE48C0AE47E17A142E24401F85EB51B8FE48C0AE47E17A142E2440E17A14AE470149C0B81E85EB51382440E17A14AE470149C0');
INSERT INTO released.zones VALUES
	(1, 'z;1', NULL, '0101000020E61000003333333333332440E3A59BC4200049C0', 1.5, 3),
	(2, '02', NULL, '0101000020E61000003D0AD7A3703D2440C520B072680149C0', NULL, 2),
	(3, 'tied', '\N	:a
', NULL, 0, -1);
SELECT pg_catalog.setval('released.branches_fid_seq', 2, true);
SELECT pg_catalog.setval('released.calls_fid_seq', 7, true);
SELECT pg_catalog.setval('released.column_names_fid_seq', 6, true);
SELECT pg_catalog.setval('released.compressed_links_fid_seq', 2, true);
SELECT pg_catalog.setval('released.decomposition_fid_seq', 1, true);
SELECT pg_catalog.setval('released.fare_rules_fid_seq', 2, true);
SELECT pg_catalog.setval('released.fares_fid_seq', 2, true);
SELECT pg_catalog.setval('released.frequencies_fid_seq', 1, true);
SELECT pg_catalog.setval('released.import_notes_fid_seq', 2, true);
SELECT pg_catalog.setval('released.link_vertices_fid_seq', 3, true);
SELECT pg_catalog.setval('released.links_fid_seq', 4, true);
SELECT pg_catalog.setval('released.nodes_fid_seq', 6, true);
SELECT pg_catalog.setval('released.parameters_fid_seq', 1, true);
SELECT pg_catalog.setval('released.patterns_fid_seq', 2, true);
SELECT pg_catalog.setval('released.routes_fid_seq', 2, true);
SELECT pg_catalog.setval('released.runs_fid_seq', 1, true);
SELECT pg_catalog.setval('released.scenarios_fid_seq', 2, true);
SELECT pg_catalog.setval('released.service_dates_fid_seq', 2, true);
SELECT pg_catalog.setval('released.services_fid_seq', 2, true);
SELECT pg_catalog.setval('released.simple_vertices_fid_seq', 1, true);
SELECT pg_catalog.setval('released.skim_am_fid_seq', 9, true);
SELECT pg_catalog.setval('released.sources_fid_seq', 2, true);
SELECT pg_catalog.setval('released.stage_fares_fid_seq', 2, true);
SELECT pg_catalog.setval('released.street_links_fid_seq', 2, true);
SELECT pg_catalog.setval('released.street_nodes_fid_seq', 2, true);
SELECT pg_catalog.setval('released.timed_calls_fid_seq', 5, true);
SELECT pg_catalog.setval('released.timings_fid_seq', 2, true);
SELECT pg_catalog.setval('released.transfers_fid_seq', 2, true);
SELECT pg_catalog.setval('released.transitnet_project_fid_seq', 1, true);
SELECT pg_catalog.setval('released.trips_fid_seq', 3, true);
SELECT pg_catalog.setval('released.zone_shapes_fid_seq', 1, true);
SELECT pg_catalog.setval('released.zones_fid_seq', 3, true);
ALTER TABLE ONLY released.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY released.branches
    ADD CONSTRAINT branches_key PRIMARY KEY (fid);
ALTER TABLE ONLY released.calls
    ADD CONSTRAINT calls_key PRIMARY KEY (fid);
ALTER TABLE ONLY released.calls
    ADD CONSTRAINT calls_pattern_position_unique UNIQUE (pattern, "position");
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
ALTER TABLE ONLY released.skim_am
    ADD CONSTRAINT skim_am_pkey PRIMARY KEY (fid);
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
ALTER TABLE ONLY released.timed_calls
    ADD CONSTRAINT timed_calls_key PRIMARY KEY (fid);
ALTER TABLE ONLY released.timed_calls
    ADD CONSTRAINT timed_calls_timing_call_unique UNIQUE (timing, call);
ALTER TABLE ONLY released.timings
    ADD CONSTRAINT timings_key PRIMARY KEY (fid);
ALTER TABLE ONLY released.transfers
    ADD CONSTRAINT transfers_key PRIMARY KEY (fid);
ALTER TABLE ONLY released.transitnet_project
    ADD CONSTRAINT transitnet_project_key PRIMARY KEY (fid);
ALTER TABLE ONLY released.trips
    ADD CONSTRAINT trips_id_unique UNIQUE (id);
ALTER TABLE ONLY released.trips
    ADD CONSTRAINT trips_key PRIMARY KEY (fid);
ALTER TABLE ONLY released.zone_shapes
    ADD CONSTRAINT zone_shapes_key PRIMARY KEY (fid);
ALTER TABLE ONLY released.zone_shapes
    ADD CONSTRAINT zone_shapes_zone_unique UNIQUE (zone);
ALTER TABLE ONLY released.zones
    ADD CONSTRAINT zones_id_unique UNIQUE (id);
ALTER TABLE ONLY released.zones
    ADD CONSTRAINT zones_key PRIMARY KEY (fid);
CREATE INDEX branches_geom ON released.branches USING gist (geom);
CREATE INDEX link_vertices_geom ON released.link_vertices USING gist (geom);
CREATE INDEX links_geom ON released.links USING gist (geom);
CREATE INDEX nodes_geom ON released.nodes USING gist (geom);
CREATE INDEX routes_geom ON released.routes USING gist (geom);
CREATE INDEX street_links_geom ON released.street_links USING gist (geom);
CREATE INDEX street_nodes_geom ON released.street_nodes USING gist (geom);
CREATE INDEX zone_shapes_geom ON released.zone_shapes USING gist (geom);
CREATE INDEX zones_geom ON released.zones USING gist (geom);
ALTER TABLE ONLY released.calls
    ADD CONSTRAINT calls_pattern_exists FOREIGN KEY (pattern) REFERENCES released.patterns(fid) ON UPDATE CASCADE;
ALTER TABLE ONLY released.calls
    ADD CONSTRAINT calls_stop_exists FOREIGN KEY (stop) REFERENCES released.nodes(id) ON UPDATE CASCADE;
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
ALTER TABLE ONLY released.trips
    ADD CONSTRAINT trips_service_exists FOREIGN KEY (service) REFERENCES released.services(id) ON UPDATE CASCADE;
ALTER TABLE ONLY released.trips
    ADD CONSTRAINT trips_timing_exists FOREIGN KEY (timing) REFERENCES released.timings(fid) ON UPDATE CASCADE;
ALTER TABLE ONLY released.zone_shapes
    ADD CONSTRAINT zone_shapes_zone_exists FOREIGN KEY (zone) REFERENCES released.zones(id) ON UPDATE CASCADE;
ALTER TABLE ONLY released.zones
    ADD CONSTRAINT zones_node_exists FOREIGN KEY (node) REFERENCES released.nodes(id) ON UPDATE CASCADE;
