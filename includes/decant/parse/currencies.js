const { anyOf } = require("./column");

const r = String.raw;

/** ISO 4217, with the codes that old ledgers still hold. Any three letters would let 5 MIO pass for 5. */
const CODES = `aed afn all amd ang aoa ars ats aud awg azn bam bbd bdt bef bgn bhd bif bmd bnd bob brl bsd btn bwp byn bzd
  cad cdf chf clp cnh cny cop crc cup cve czk dem djf dkk dop dzd egp ern esp etb eur fim fjd fkp frf gbp gel ghs gip
  gmd gnf grd gtq gyd hkd hnl hrk htg huf idr iep ils inr iqd irr isk itl jmd jod jpy kes kgs khr kmf kpw krw kwd kyd
  kzt lak lbp lkr lrd lsl lyd mad mdl mga mkd mmk mnt mop mru mur mvr mwk mxn myr mzn nad ngn nio nlg nok npr nzd omr
  pab pen pgk php pkr pln pte pyg qar ron rsd rub rwf sar sbd scr sdg sek sgd shp sle sll sos srd ssp stn svc syp szl
  thb tjs tmt tnd top try ttd twd tzs uah ugx usd uyu uzs ved ves vnd vuv wst xaf xcd xcg xof xpf yer zar zmw zwg zwl`;

/** Currencies that are written in letters. A dot may follow: kr. 50. */
const WORDS = "rmb nis lei din s?fr [dns]?kr kč zł ft kn tl r[mps] s/ руб грн лв р đ";

/** The letters before a dollar sign name a country, unless they multiply as in 5 k$. The sign ¢ would divide. */
const SIGNS = r`u\$s|\$ ?(?:us|ca|au)\b|(?:[ac-jn-suw-z][a-z]{0,2}|mxn?|mex|mop|bds|bz|tt)?\$|(?:jp|cn)¥|e£|[£¤¥֏؋৳฿៛\x{20a0}-\x{20c0}﷼円元원]`;

/** A pattern for any currency, in lower case. Longer names come before their own beginnings. R alone is the rand. */
const CURRENCY = r`${SIGNS}|euros?|${anyOf(CODES)}|(?:${anyOf(WORDS)})\.?|r`;

module.exports = { CURRENCY };
