"""The words of task tables in the main languages.

An entry is a whole word. ``*`` stands for more letters, ``?`` for one, and ``_`` for a space.
Case and accents do not count, and an entry in a script without spaces may stand anywhere.
"""
# ruff: noqa: RUF001

PREDECESSORS = """
    predec* predes* preced* pred preds prec prereq* pre_req* depend* deps antec* antérior*
    *vorgänger* *vorgaenger* vorrang* voraussetz* abhängig* préalable* prérequis pré_requisito*
    propedeut* voorgang* voorafga* afhankelijk* poprzed* předch* predchádz* öncül* öncel* önceki
    предш* предыд* попередн* передую* pendahulu* mendahului prasyarat föregå* beroende* forgæng*
    forgjeng* edeltä* *előző* előzmény* προηγ* προαπαιτ* trước السابق* پیش_نیاز* पूर्ववर्ती
    紧前 緊前 前置 前序 前驱 前驅 先行 前道 前工程 前作業 前提 선행 이전 ก่อน
"""
PERHAPS_PREDECESSORS = """
    previous prev prior after follows requires needs pre dep anterior* previa* previo* vorher* après
    después após sebelum* blocked_by must_follow vorige
"""
SUCCESSORS = """
    succ succs success?r* successeur* successiv* succeed* suces* follower* followed_by precedes
    *nachfolg* opvolg* następni* následn* následov* ardıl* последующ* последовател? наступн*
    penerus pengikut efterfölj* efterfølg* etterfølg* seuraaj* επόμεν* اللاحق*
    紧后 緊後 后续 後續 後続 后继 後繼 后置 後工程 후행 후속
"""
PERHAPS_SUCCESSORS = """
    next following suivant* siguiente* seguinte* seguent* posterior* volgende następn* sonraki
    следующ* berikut* selanjutnya nästa következő*
"""
# "Must precede" and "predecessor of" turn the sense round, or may.
EITHER_WAY = """
    precede dependents dependants dependent_task* predecessor_of predecessor_to successor_of
    successor_to prerequisite_for prerequisite_of vorgänger_von nachfolger_von voraussetzung_für
"""
FROM = """
    from source src tail before first von de desde origen origem da van od z от з dari från önce
    从 從 起点 始点 元 시작 출발
"""
TO = """
    to target dst dest destination head after then second nach bis à vers hasta destino para naar do
    до к ke till sonra
    到 至 终点 終点 先 도착
"""
ARCS = """
    arc arcs edge edges link links relation* relacion* graph kanten arêtes arcos archi 关系 関係
"""
INDIRECT = "all indirect* transitiv* alle tous toutes todos todas tutti все 所有 全"
COUNT = """
    number_of no_of num_of count n_pred* num_pred* n_succ* num_succ* total anzahl nombre_de nb
    cantidad quantidade aantal liczba počet sayısı количество кількість jumlah antal 数量 个数 개수
"""
SHORT_COUNT = """
    qty quantity how_many anz nbre nbr qté qtd qtde cant ilość adedi кол_во число antall db số_lượng
    *zahl *bedarf *antal *määrä عدد تعداد จำนวน 数 數 대수 인원
"""
NEEDED = """
    required req reqd rqd needed need necessary requirement* theoretical calculated parallel*
    benötigt* erforderlich* *bedarf soll nécessaire* requis* necesari* necessári* requerid*
    richiest* nodig benodigd* potrzebn* wymagan* potřebn* gerek* необходим* треб* потрібн*
    dibutuhkan kebutuhan diperlukan 所需 需要 需求 必要 필요 소요
"""
STATIONS = """
    stations workstations workplaces work_centers work_centres *stationen arbeitsplätze* postes
    estaciones puestos estações postos stazioni postazioni werkplekken stanowisk stacji stanic
    istasyonlar* станций постов рабочих_мест станцій stationer stasjoner
"""
MACHINES = """
    machines maschinen máquinas macchine maszyn strojů станков машин maskiner robots
"""
PEOPLE = """
    operators workers people persons men manpower man_power manning headcount crew staff helper*
    mitarbeiter* personen bediener opérateurs ouvriers effectif* operarios operadores
    trabajadores personas pessoas operatori addetti medewerkers pracownik* operatorów operatör*
    işçi* kişi рабочих операторов численность pekerja 人数 人數 人员 人員 인원
"""
START = """
    start* begin* anfang* début inicio inizio początek začátek başlangıç начал* mulai 开始 開始 시작
"""
FINISH = """
    finish* end ende endzeit stop completion fin fim fine término eind* koniec konec bitiş окончан*
    конец selesai slut* 结束 結束 終了 종료
"""
FREQUENCY = """
    freq* qty quantity per_unit per_piece per_cycle repeat* repetition* occurrence* häufigkeit
    anzahl menge fréquence quantité frecuencia cantidad quantidade quantità aantal ilość adet
    количество 次数 频次 回数 頻度 数量 횟수 빈도
"""
TIME = """
    time times tasktime* proctime* processingtime* cycletime* runtime* worktime* duration* dur sam
    smv work_content *zeit *zeiten *dauer temps durée* tiempo* duración tempo tempos tempi duração
    durata *tijd *tijden *duur czas* čas doba trvání süre* zaman* время времени *длительность
    продолжительность трудоемкость час тривалість waktu durasi masa tid *stid *tiden varaktighet
    varighed varighet *aika kesto *idő *időtartam timp durată χρόνος διάρκεια thời_gian trajanje
    vrijeme الوقت وقت زمن الزمن المدة مدة زمان זמן समय अवधि zeitbedarf zeitaufwand taskduration
    时间 時間 工时 工時 工数 时长 時長 耗时 用时 タイム 시간 공수 เวลา
"""
SHORT_FOR_TIME = "tps sec t ti tj t_i t_j p pj p_j pt ct st te tmu"
PERHAPS_TIME = """
    mean average avg median mittel* moyenne promedio media média gemiddeld* średni* průměr*
    ortalama средн* середн* rata_rata medel* takt cycle 平均 평균
"""
SPREAD = """
    spread drift streuung dispersion dispersão dispersione spreiding rozrzut rozpětí yayılım
    разброс розкид sebaran spridning 波动 波動 ばらつき バラツキ 산포
"""
DEVIATION = """
    *deviation* dev stdev* stddev* sd sigma σ varian* variation variab* var cv cov co_v rsd
    variationsko* 变异系数 變異係數 変動係数 변동계수 вариаци* tolerance *abweich*
    stabw écart* desvia* desvio* deviazion* scarto *afwijking *deviatie odchyl* *odchylka sapma*
    отклонен* ско відхилен* deviasi simpangan *avvik* *afvig* *hajonta szórás
    标准差 標準差 偏差 方差 分散 편차 분산
"""
# Of those, the ones that cannot be a tolerance, a range, or the distance from a standard time.
STANDARD_DEVIATION = """
    standard_dev* std_dev* st_dev* stdev* stddev* sd s_d sigma σ cv rsd coefficient_of_variation
    variationsko* 变异系数 變異係數 変動係数 변동계수 standardabw* std_abw* stabw écart_type*
    desviación_est* desviación_típica desvio_padrão deviazione_standard standaardafwijking
    standaarddeviatie odchylenie_standardowe směrodatná_odchylka standart_sapma* ско
    стандартное_отклонение стандартне_відхилення standar_deviasi deviasi_standar simpangan_baku
    standardavvik* standardafvig* keskihajonta 标准差 標準差 标准偏差 標準偏差 표준편차
"""
# A spread that is a share of the time.
RELATIVE = """
    cv c_v cov co_v rsd vk rel relativ* relatif coef* *koeffi* *coefficient katsayı* współczynnik
    коэф* коеф* koefisien ratio share fraction 系数 係數 係数 계수
"""
PERCENT = "percent* pct per_cent prozent* pourcent* porcent* процент* 百分"
SQUARED = "variance varianz varianza variância var wariancja дисперсия 方差 分散 분산"
# Numbers about a task that are not its time, even if the header says "time".
DECOY = """
    date due deadline release arrival start begin end finish completion earliest latest cumul* cum
    accumul* running idle slack wait* setup set_up changeover lead max maximum minimum min_time
    min_duration optimistic pessimistic cost* price qty quantity demand volume weight priority
    rating frequency freq year workers operators capacity efficiency length width height kg stamp
    timestamp automatable automatisable automatizable incompatib* conflict* parent level moved
    *datum *termin beginn ende startzeit endzeit kumul* rüst* warte* *kosten preis menge anzahl
    gewicht priorität échéance début fin coût prix quantité poids priorité fecha inicio acumul*
    coste costo precio cantidad peso prioridad prazo fim custo preço quantidade scadenza inizio
    quantità aantal koszt ilość množství tarih* başlangıç bitiş maliyet adet miktar дата срок начал*
    окончан* стоимость количество вартість кількість tanggal mulai selesai biaya kostnad antal
    日期 交期 开始 開始 结束 結束 終了 累计 累計 累積 等待 空闲 成本 数量 數量 人数 納期 日付 段取
    最大 最小 날짜 납기 시작 종료 누적 대기 비용 수량 인원 최대 최소
"""
STATION = """
    station* workstation* ws stn workplace work_cent* workcent* *station arbeitsplatz poste postes
    estación puesto estação posto stazione postazione werkplek stanowisk* stacja stanice
    stanoviště pracoviště *istasyon* станци* пост рабочее_место станці* робоче_місце stasiun stesen
    asema työpiste *állomás stație σταθμός trạm محطة المحطة ایستگاه
    工位 工作站 工站 站位 ステーション 작업장 스테이션 สถานี
"""
PREVIOUS = """
    previous prev old former before was from original moved alt* vorher* bisher* ancien* précédent*
    anterior* vorige poprzedni* önceki предыд* прежн* 原 旧 舊 이전
"""
# With a word for a station, these make a column of the stations that tasks may use.
FIXED = """
    fixed fix required require* pinned pin pins allowed permitted possible eligible feasible
    locked mandatory must only restrict* constraint* forced dedicated bound fest* fixiert*
    pflicht* erlaubt* zulässig* fixe* imposé* obligat* autorisé* fij? fix? obrigat* permitid*
    fiss? obbligat* vast* stał* wymagan* pevn* sabit zorunlu фиксир* закреп* обязат* допуст*
    tetap wajib 限定 固定 指定 必须 必須 고정 지정
"""
TOGETHER = """
    together same_station* same_workstation* positive_zon* zoning_positive must_link keep_with
    must_be_with zusammen gemeinsam gleiche*_station ensemble même_poste juntos juntas
    misma_estación mesma_estação insieme samen birlikte вместе
    同站 同工位 同一工位 同一工作站 同一ステーション 함께
"""
APART = """
    apart separate separated separation incompatib* negative_zon* zoning_negative different_station*
    not_with never_with cannot_be_with exclusion_group*
    cannot_link conflicts_with getrennt unverträglich* séparé* separad* separat?
    gescheiden osobno ayrı раздельно отдельно несовмест* 互斥 不同站 不同工位 不相容 分离 分離 분리
"""
NOT = "not never cannot nicht"
RULE_FILLER = """
    keep kept must be stay stays go goes do done the in on at a of other list no rule* constraint*
    restriction* zoning operation* job* halten bleiben 任务 工序 作业
"""
GROUP = (
    "group* cluster* set zone *gruppe* grupo* gruppo groep grupa grup* групп* 组 組 グループ 그룹"
)
PARTNER = "with as from to task* ids mit von avec de con com с"
TOOL = """
    tool tools tooling equipment fixture werkzeug* betriebsmittel maschinen* outil* équipement
    herramienta* equipo ferramenta* equipamento attrezz* utensile gereedschap narzędzi*
    nástroj takım ekipman инструмент* оборудован* alat verktyg m_c
    工具 工装 治具 机种 機種 공구
"""
BY_HAND = "manual manually hand by_hand manuell manuel manuale 手工 手作業 수작업"
# The labels of single numbers beside a table.
SETTING = """
    takt* tact cycle_time cycle zykluszeit stations workstations stationen machines maschinen
    operators workers crew* headcount manpower people staff mitarbeiter werker demand shift shifts
    jobs tasks postes opérateurs cadence temps_de_cycle estaciones operarios tiempo_de_ciclo
    такт* 节拍 節拍 人数 工位数 タクト 택트 인원
"""
LINE = "line linie ligne línea linha линия"
OUTLINE = """
    outline* wbs psp psp_code gliederung* hiérarchi* esquema edt сдр 大纲 アウトライン 개요
"""
IS_SUMMARY = "summary is_summary summary_task sammelvorgang récapitulative resumen 摘要"
LEVEL = "level indent* depth *ebene niveau nivel nível livello уровень 层级 階層"
PARENT = "parent* übergeordnet* padre 父"
MACHINE = """
    machine processor maschine máquina macchina maszyna stroj makine станок машина верстат mesin
    maskin 机器 機器 机台 機械 设备 設備 기계 설비
"""
CURRENT = """
    current actual existing today assigned ist aktuell* actuel* atual attuale huidig* obecn*
    aktualn* současn* mevcut текущ* поточн* saat_ini nuvarande 当前 目前 现 現 현재
"""
MANUAL = """
    manual manually manuale manuel manuell* manuelt hand by_hand human operator worker person
    mensch werker handarbeit humain opérateur humano operario operador umano operatore handmatig
    ręczn* manualn* manuáln* ruční ručně elle insan ручн* вручную человек manusia kézi thủ_công
    手动 手動 手工 人工 手作業 人手 수동 수작업 작업자
"""
AUTOMATED = """
    auto automat* automaat automaç* robot* robô cobot machine cnc maschine maschinell máquina
    macchina maszyn* stroj* otomat* makine автомат* робот машин* mesin maskin* gépi tự_động
    自动 自動 机器 機器 機械 机械 ロボット 자동 로봇 기계
"""
PARTLY = """
    semi* partly partial* half non not can could possible potential* nicht halb* teil* pół* yarı
    полу* напів* 半 非 可 반
"""
TYPE = """
    type kind mode resource execution performed_by done_by m_a a_m typ art modus tipo modo soort
    rodzaj druh tür türü tip tipi тип вид jenis tipe 类型 類型 方式 種別 種類 区分 유형 구분 종류
"""
TASK = """
    task* job* op ops operation* activit* element* step* process work node aufgabe* vorgang*
    arbeitsgang* arbeitsvorgang* arbeitsschritt* avo tätigkeit* schritt auftrag* tâche* étape
    tarea* actividad* operación trabajo tarefa* atividade* operação attività operazion* compito
    fase lavoro taak taken handeling bewerking zadani* czynnoś* operacj* úkol* úloha operace činnost
    iş işlem* görev* operasyon* faaliyet* задач* операци* работ* завдання операці* робота tugas
    operasi elemen kerja aktivitas kegiatan pekerjaan uppgift* aktivitet* *moment opgave oppgave
    tehtävä feladat művelet sarcină operație εργασία công_việc công_đoạn مهمة المهمة النشاط فعالیت
    任务 任務 工序 作业 作業 工作 活动 工程 タスク 要素 작업 공정 요소 งาน
"""
CODE = """
    id ids uid key code identif* label ref taskid jobid opcode *kennung kürzel código codice cod kod
    kodu kode код ид 代码 代碼 代号 编码 コード 記号 코드 기호
"""
NUMBER = """
    no nr num number n item *nummer *nr numéro nro numer číslo numara* номер nomor i j
    编号 編號 号 號 번호
"""
SEQUENCE = """
    seq sequence serial sl sr sno index idx order pos position row lfd reihenfolge ordre orden ordem
    secuencia lp sıra пп п_п urutan sorszám stt 序号 序號 顺序 順 순번 순서 ลำดับ
"""
NAME = """
    name names desc descri* title *name *bezeichnung *beschreibung benennung nom désignation
    libellé nombre nome naam omschrijving nazwa opis název popis ad adı tanım* açıklama название
    наименование описание назва опис nama deskripsi uraian namn beskrivning navn nimi név
    名称 名稱 名 描述 内容 이름 명 내용
"""
FILLER = "of the de del della di da do la le d l"
TOTAL = """
    total totals subtotal* sub_total sum summe gesamt* zwischensumme insgesamt somme totaux suma
    soma totale somma totaal som razem łącznie ogółem celkem součet *toplam* итог* всего сумма
    разом всього усього jumlah totalt summa i_alt yhteensä összesen σύνολο tổng المجموع σ
    合计 合計 总计 總計 小计 小計 総計 总和 总工时 总时间 합계 총계 소계 총합 รวม
"""
SUMMARY = """
    average mean avg max maximum min minimum count efficiency takt* cycle_time stations tasks demand
    durchschnitt mittelwert moyenne cadence promedio média 平均 节拍 평균
"""
NONE = """
    none no nil null nan n_a na nothing empty start end keine keiner kein ohne aucun aucune néant
    rien sans ninguno ninguna nada nenhum nenhuma nessuno nessuna geen brak žádný žádná žádné není
    yok нет отсутствует немає tidak_ada tiada ingen inga ei nincs không لا_يوجد
    无 無 没有 なし 無し 없음 ไม่มี
"""
# Words for nothing that are also the names of people or of stations.
NAMELIKE = "nil na nan nada rien sans inga ingen ei yok brak start end"
YES = """
    1 1_0 x y yes true t ja j wahr oui vrai sí sim s verdadero vero tak ano evet да так истина ya
    是 はい 예
"""
NO = """
    0 0_0 n no false f nein falsch non faux não falso nee nie ne hayır нет ні ложь tidak nej
    否 いいえ 아니오 아니요
"""
AND = "and und et y e en i a ve и та dan och og"

# The seconds in each unit.
UNITS = {
    "1/1000": "ms msec millis millisec* millisek* мс 毫秒 ミリ秒",
    "1": """s sec secs second seconds sek sekund* seconde* seg segundo* secondi sn saniye с сек
        секунд* detik dtk giây 秒 秒钟 초""",
    "60": """min mins minut* dk dak dakika мин минут* хв хвилин* menit perc phút 分 分钟 分鐘 분""",
    "3600": """h hr hrs hour hours stunde* heure* hora* ore uur godz* hod saat ч часы часов год
        jam tim timmar 小时 小時 h_mm hh_mm""",
}
OTHER_UNITS = "tmu cmin dmh day days week weeks tage wochen jours días"
