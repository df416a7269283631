use super::check;

#[test]
fn lexical_forms_are_checked() {
    check(
        "
        '2020-02-29 :date => 2020-02-29^date
        '1900-02-29 :date => error
        '--02-29 :gMonthDay => --02-29^gMonthDay
        '---31-14:00 :gDay => ---31-14:00^gDay
        '-0044 :gYear => -0044^gYear
        '02020 :gYear => error
        '2020+14:01 :gYear => error
        '2020-01-0é :date => error
        '1999-12-31T24:00:00+00:00 :dateTime => 2000-01-01T00:00:00Z^dateTime
        '24:00:00 :time => 00:00:00^time
        '24:00:00.1 :time => error
        '12:00:00. :time => error
        '12:00:00.0000000000000000001 :time => limit
        '10000000000000 :gYear => limit
        '2020-01-01T00:00:00 :dateTimeStamp => error
        '-P14M1DT25H0.50S :duration => -P1Y2M2DT1H0.5S^duration
        'P :duration => error
        'P1DT :duration => error
        'P1M1Y :duration => error
        'PT1.5M :duration => error
        'P1D :yearMonthDuration => error
        'P1M :dayTimeDuration => error
        'P99999999999999999999999999999999999999999D :duration => limit
        2020-01-01T00:00:00.50+00:00^dateTime STR => '2020-01-01T00:00:00.50+00:00
        ",
    );
}

#[test]
fn times_and_durations_compare() {
    check(
        "
        2002-04-02T23:00:00-04:00^dateTime 2002-04-03T02:00:00-01:00^dateTime = => true
        2020-01-01T00:00:00^dateTime 2020-01-01T01:00:00Z^dateTimeStamp < => true
        2006-08-23^date 2006-08-23Z^date = => error
        2006-08-22^date 2006-08-23Z^date < => true
        2006-08-23^date 2006-08-23T00:00:00^dateTime = => false
        2006-08-23^date 2006-08-23T00:00:00^dateTime < => error
        -13798000000^gYear 0000^gYear < => true
        08:00:00+09:00^time 17:00:00-06:00^time = => false
        P1Y^yearMonthDuration P12M^duration = => true
        P1M^duration P30D^duration < => error
        P1M^duration P32D^duration < => true
        ",
    );
}

#[test]
fn times_and_durations_add_up() {
    check(
        "
        2020-01-31^date P1M^yearMonthDuration + => 2020-02-29^date
        P1D^duration 2020-12-31^date + => 2021-01-01^date
        2020-03-01Z^date PT1S^dayTimeDuration - => 2020-02-29Z^date
        0001-01-01T00:00:00^dateTime PT0.5S^duration - => 0000-12-31T23:59:59.5^dateTime
        2000-01-01^date P146097000000000D^duration + => 400000002000-01-01^date
        2000-01-01^date P999999999999Y^duration + => limit
        23:00:00^time PT2H^dayTimeDuration + => 01:00:00^time
        23:00:00^time P1M^yearMonthDuration + => error
        2000-10-30^date 1999-11-28^date - => P337D^dayTimeDuration
        11:00:00-05:00^time 21:30:00+05:30^time - => PT0S^dayTimeDuration
        P1Y^yearMonthDuration P12M^yearMonthDuration - => P0M^yearMonthDuration
        P1Y^yearMonthDuration P1D^dayTimeDuration + => P1Y1D^duration
        P1Y^duration P1D^duration - => error
        P1D^duration neg => -P1D^duration
        ",
    );
}

#[test]
fn fields_are_taken_and_cast() {
    check(
        "
        2011-01-10T14:45:13.815-05:00^dateTime SECONDS => 13.815
        2011-01-10T14:45:13^dateTime MINUTES => 45
        14:45:13^time HOURS => 14
        2011-01-10^date HOURS => error
        2011-02^gYearMonth YEAR => 2011
        --02^gMonth MONTH => 2
        --02^gMonth DAY => error
        2011-05:30^gYear TIMEZONE => -PT5H30M^dayTimeDuration
        2011^gYear TIMEZONE => error
        2011-00:30^gYear TZ => '-00:30
        2002-03-07T10:00:00-07:00^dateTime PT10H^duration ADJUST => 2002-03-08T03:00:00+10:00^dateTime
        2002-03-07-07:00^date -PT10H^duration ADJUST => 2002-03-06-10:00^date
        10:00:00^time -PT10H^duration ADJUST => 10:00:00-10:00^time
        10:00:00^time PT15H^duration ADJUST => error
        2002-03-07Z^date :dateTime => 2002-03-07T00:00:00Z^dateTime
        2002-03-07T10:00:00^dateTime :gMonthDay => --03-07^gMonthDay
        2002-03-07^date :time => error
        2002^gYear :date => error
        P1Y2D^duration :dayTimeDuration => P2D^dayTimeDuration
        NOW NOW = => true
        NOW YEAR 2024 > => true
        ",
    );
}
